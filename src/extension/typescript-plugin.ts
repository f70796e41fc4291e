import { join } from "node:path";

const PACKAGE = "equilibrium-solver";
const PROBLEM_FILE = /\.ep\.ts$/i;
const DECLARATIONS = join(__dirname, "library.d.ts").replaceAll("\\", "/");

/** The little that is used of the TypeScript server's interface, whose version is the editor's and not ours. */
interface Resolution {
  readonly resolvedModule?: { resolvedFileName: string; extension: string; isExternalLibraryImport: boolean };
}

interface PluginInfo {
  readonly languageService: unknown;
  readonly languageServiceHost: {
    resolveModuleNameLiterals?(
      literals: readonly { readonly text: string }[],
      containingFile: string,
      ...rest: unknown[]
    ): readonly Resolution[];
  };
}

const BUNDLED: Resolution = {
  resolvedModule: { resolvedFileName: DECLARATIONS, extension: ".d.ts", isExternalLibraryImport: true },
};

/** A TypeScript server plugin: where a problem file imports the package and none is installed, it gets our types. */
export default function plugin() {
  return {
    create({ languageService, languageServiceHost: host }: PluginInfo): unknown {
      const resolve = host.resolveModuleNameLiterals?.bind(host);
      if (!resolve) return languageService;
      host.resolveModuleNameLiterals = (literals, containingFile, ...rest) =>
        resolve(literals, containingFile, ...rest).map((resolution, i) => {
          const isOurs = literals[i].text === PACKAGE && PROBLEM_FILE.test(containingFile);
          return isOurs && !resolution.resolvedModule ? { ...resolution, ...BUNDLED } : resolution;
        });
      return languageService;
    },
  };
}
