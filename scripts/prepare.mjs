/** Builds the package when npm packs it or installs it from git. */
import { installDependencies, PROJECT } from "./commands.mjs";

const { env } = process;
if (env.npm_config_global === "true") {
  // npm would report success, and leave a link to this clone, which it then deletes.
  if (PROJECT.includes("git-clone") && env.npm_config_install_links !== "true") {
    console.error("A global install from git needs one more flag: npm install --global --install-links URL");
    process.exit(1);
  }
  // npm hands its settings down, and so has left the clone without the build's own dependencies.
  delete env.npm_config_global;
  delete env.npm_config_prefix;
}
installDependencies();
await import("./build.mjs");
