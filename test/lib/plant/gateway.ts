import { copyFileSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { Database as Sqlite } from "../../../lib/history/worker/store/sqlite";
import { Database } from "../../../lib/plant/database/database";
import type { DatabaseSettings } from "../../../lib/plant/database/settings";
import { thisGateway } from "../../../lib/plant/records/claim";
import { Sender, type Pace } from "../../../lib/plant/records/sender";
import type { Postgres } from "../../support/postgres";
import { THREE_SHIFTS, rig, tempFile } from "../history/rig";

export const PLACE = "Site/Hall/Line 1/Packer";
export const REASONS = [{ name: "No cartons", class: "starved" }, { name: "Cleaning" }];

export interface Options {
  path?: string;
  start?: string | number;
  place?: string;
  /** Gateways with one name are one computer. */
  computer?: string;
  history?: object;
  pace?: Partial<Pace>;
}

/** A unit and its history on a simulated clock, with a sender that sends only when it is told to. */
export function gateway(settings: DatabaseSettings, options: Options = {}) {
  const { path = tempFile(), start, place = PLACE, computer = "first", pace } = options;
  const machine = rig({ shifts: THREE_SHIFTS, reasons: REASONS, ...options.history }, { path, start });
  const identity = { ...thisGateway(computer), name: computer };
  const sender = new Sender({
    database: new Database(settings),
    ...{ place, pace },
    identify: () => identity,
    history: () => machine.history,
    onStanding: () => undefined,
  });
  onTestFinished(() => sender.close());

  /** Until nothing waits, or it fails. */
  async function send(takesOver = false): Promise<any> {
    await machine.history.write();
    let standing = await sender.send(takesOver);
    while (standing.kind === "sent" && standing.hasMore) standing = await sender.send();
    return standing;
  }

  return {
    ...machine,
    ...{ path, place, sender, send },
    sendAll: async () => expect(await send()).toMatchObject({ kind: "sent" }),
    /** Produces for so many minutes, with a jam of 5 at the end. */
    work(minutes: number) {
      if (machine.unit.status.state === "Stopped") machine.command("Reset", "Start");
      machine.pass(minutes - 6);
      machine.count(minutes * 40, minutes);
      machine.jam(5);
      machine.pass(1);
    },
    async copy() {
      const copy = tempFile();
      copyFileSync(await machine.history.backUp(), copy);
      return copy;
    },
  };
}

const VIEWS = ["shifts", "stops", "alarms", "jobs"];
const rounded = (row: object) =>
  Object.entries(row).map(([column, value]) => {
    if (value instanceof Date) return [column, value.toISOString()];
    return [column, typeof value === "number" ? Number(value.toFixed(6)) : value];
  });

/** Every row and column of the file's views, in their order, is in the database, and nothing else is. */
export async function expectMirror(
  server: Postgres,
  name: string,
  { path, place }: { path: string; place: string },
) {
  const file = new Sqlite(path);
  for (const view of VIEWS) {
    const order = `ORDER BY start_ms, end_ms IS NULL, end_ms, id`;
    const rows = await server.query(name, `SELECT * FROM packml.${view} WHERE place = $1 ${order}`, [place]);
    const own = file.all<object>(`SELECT * FROM ${view} ${order}`);
    expect(rows.map(rounded), view).toEqual(own.map((row) => rounded({ place, ...row })));
  }
  file.close();
}
