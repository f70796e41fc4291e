import { installDependencies } from "./commands.mjs";

installDependencies();
