import { isOutOfTime, OutOfTime, until, within } from "../linear/deadline";
import { clamp } from "../linear/vector";
import type { Problem } from "../problem/problem";

/**
 * After a solve that found a solution or proved that there is none; as the user types, or after a solve that failed;
 * and on request.
 */
export type Effort = "brief" | "quick" | "thorough";

/**
 * Work is counted, so that a file gets the same findings each time. The clock is only a safeguard against slow code
 * and very large formulas.
 */
const EFFORTS = {
  brief: { samples: 32, rounds: 16, cells: 1500, work: 2e4, milliseconds: 500 },
  quick: { samples: 32, rounds: 16, cells: 1500, work: 2e5, milliseconds: 1500 },
  thorough: { samples: 160, rounds: 150, cells: 40_000, work: 1e6, milliseconds: 5000 },
} as const;

/** Where a search ends, however its rounds and cells turn out: at this much counted work, or this many passes over a large graph. */
const CEILINGS = {
  brief: { units: 5e6, passes: 200 },
  quick: { units: 3e8, passes: 2000 },
  thorough: { units: 3e9, passes: 10_000 },
} as const;
/** Of the ceiling, for a search whose finding would be mere information. */
const SHARE_OF_ASIDE = 0.1;

/** Trials get this many passes over an edge for each unit of work. */
const TRIALS_PER_WORK = 6.4;

/** A round of cutting planes takes Hessians, whose cost grows with the square of the unknowns until they are sparse. */
const MOST_DENSE_SIDE = 20;
/** A certificate needs up to one cut for each unknown, but seldom more than this. */
const MOST_NEEDED_CUTS = 40;
const FEWEST_ROUNDS = 4;
/** Branch and bound gets this many passes over an edge for each unit of work. */
const CELLS_PER_WORK = 8;

export class SearchBudget {
  readonly samples: number;
  /** Pairs or triples of samples that may be evaluated. */
  readonly trials: number;
  /** Of cutting planes. */
  readonly rounds: number;
  readonly cells: number;
  private readonly ceiling: number;

  constructor(
    { graph, dimension }: Problem,
    readonly effort: Effort,
    isAside = false,
  ) {
    const { samples, rounds, cells, work } = EFFORTS[effort];
    const edges = graph.starts[graph.size];
    this.samples = samples;
    this.trials = clamp(Math.floor((TRIALS_PER_WORK * work) / edges), 2, 10 * samples);
    const dense = Math.min(dimension, MOST_DENSE_SIDE);
    const affordable = Math.floor(work / (edges * dense * Math.max(1, dense / 4)));
    this.rounds = clamp(affordable, FEWEST_ROUNDS, rounds + Math.min(dimension, MOST_NEEDED_CUTS));
    this.cells = Math.min(cells, Math.floor((CELLS_PER_WORK * work) / edges));
    const { units, passes } = CEILINGS[effort];
    this.ceiling = (isAside ? SHARE_OF_ASIDE : 1) * Math.max(units, passes * edges);
  }

  /** What `search` finds in time. Not finding a fault says nothing, so running out is no error. */
  spend<T>(search: (budget: SearchBudget) => T | null): T | null {
    try {
      const deadline = performance.now() + EFFORTS[this.effort].milliseconds;
      return until(deadline, () => within(this.ceiling, () => search(this)));
    } catch (error) {
      if (error instanceof OutOfTime) return null;
      throw error;
    }
  }

  /** For a search that is under way. */
  get expired(): boolean {
    return isOutOfTime();
  }
}
