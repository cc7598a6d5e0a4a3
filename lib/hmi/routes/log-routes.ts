import { Download, type Call, type Routes } from "../http/route";
import type { ChangeLog } from "../log/change-log";
import { pageOf } from "./list-page";

async function logFile(log: ChangeLog, call: Call): Promise<Download> {
  const { logCsv } = await import("../log/log-csv.js");
  const words = await call.translator();
  return new Download("packml-log.csv", logCsv(log.entries, words));
}

export function logRoutes(log: ChangeLog): Routes {
  return {
    log: { method: "GET", handle: (call) => pageOf(log.entries.toReversed(), call) },
    "log.csv": { method: "GET", handle: (call) => logFile(log, call) },
  };
}
