import { isDeepStrictEqual } from "node:util";
import { loadProblem } from "../problem/load";
import type { SolveSettings } from "../run/request";
import type { ProblemDocument, ProblemSource } from "../source/document";
import { stampOf } from "../source/file";

type Loading = ReturnType<typeof loadProblem>;

/** A document and its meaning, which is worked out only when something asks for it. */
export class LoadedFile {
  private loading: Loading | null = null;
  private stamps: string;

  constructor(
    readonly document: ProblemDocument,
    private readonly set?: SolveSettings["set"],
  ) {
    this.stamps = this.stampDependencies();
  }

  get problem(): Loading["problem"] {
    return this.load().problem;
  }

  get outline(): Loading["outline"] {
    return this.load().outline;
  }

  get findings(): Loading["findings"] {
    return this.load().findings;
  }

  /** Would loading `source` now, with no parameter replaced, give this again? */
  standsFor(source: ProblemSource): boolean {
    const isPlain = Object.keys(this.set ?? {}).length === 0;
    return isPlain && isDeepStrictEqual(source, this.document.source) && this.stamps === this.stampDependencies();
  }

  private load(): Loading {
    if (!this.loading) {
      this.loading = loadProblem(this.document, this.set);
      this.stamps = this.stampDependencies();
    }
    return this.loading;
  }

  private stampDependencies(): string {
    return stampOf([...this.document.dependencies]);
  }
}
