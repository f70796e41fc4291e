import { existsSync } from "node:fs";
import { chromium } from "playwright-core";
import { findOnPath, isExecutable, run } from "../../../scripts/commands.mjs";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];
const APPLICATIONS = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
];

const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

function findChromium() {
  const candidates = [process.env.CHROME_PATH, ...NAMES.map(findOnPath), ...APPLICATIONS, chromium.executablePath()];
  return candidates.find((path) => path && isExecutable(path));
}

export function ensureChromium() {
  if (!findChromium() && process.getuid?.() === 0 && existsSync("/etc/debian_version")) {
    console.error("Installing Debian's chromium…");
    const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
    run("apt-get", ["update", "-qq"], { env });
    run("apt-get", ["install", "-qq", "-y", "--no-install-recommends", "chromium", "ripgrep"], { env });
  }
  if (findChromium()) return;
  throw new Error(
    "The editor tests need Chromium or Chrome, and none was found. Install one with your package manager or with " +
      "`npx playwright-core install chromium`, or set CHROME_PATH to its executable.",
  );
}

/** A browser that can reach nothing but loopback. */
export function launchChromium() {
  return chromium.launch({ executablePath: findChromium(), args: OFFLINE });
}
