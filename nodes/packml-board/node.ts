import { join } from "node:path";
import type { Node, NodeAPI, NodeDef, NodeStatus } from "node-red";
import { forgotten } from "../../lib/deploy/keeper";
import { frontOf } from "../../lib/hmi/glance";
import { parseHostNames } from "../../lib/hmi/host-names";
import { parseBoardPath } from "../../lib/hmi/path";
import { systemClock } from "../../lib/packml";
import { Allowance } from "../../lib/packml/allowance";
import { isRecord } from "../../lib/packml/input";
import { Board } from "../../lib/plant/board/board";
import type { BoardLive, Machine } from "../../lib/plant/board/protocol";
import { REMEMBERED, type Remembered } from "../../lib/plant/board/remembered";
import { Reports } from "../../lib/plant/board/reports";
import { Roster, type OwnUnit } from "../../lib/plant/board/roster";
import { StoredFile } from "../../lib/store/stored-file";
import { useDatabase } from "../packml-database";
import { addAdminRoute } from "../shared/admin-route";
import { dataFolderOf } from "../shared/data-folder";
import { flowsKeeper } from "../shared/deploy";
import { asError, onClose, onInput } from "../shared/input";
import { runningUnitHosts } from "../shared/packml/registry";
import { PLACED, summaryOf } from "../shared/packml/summaries";
import { everySeconds, startOrStandBy } from "../shared/packml/unit-node";
import { claimPath, languageOf, loadLanguages, loadPage, routerOf } from "../shared/pages/serve";
import { flashError, statusDisplay } from "../shared/status";

type BoardDef = NodeDef & Record<string, unknown>;

const SAVE_EVERY_S = 5;

/** By node id. `node` is the latest one, which gets the file's warnings. */
const MEMORY = forgotten<{ roster: Roster; file?: StoredFile<Remembered>; node: Node }>();

/** What the dialog may ask of each running board. */
const running = new Map<unknown, { silent(): Machine[]; forget(place: unknown): Promise<unknown> }>();

function ownUnits(RED: NodeAPI): OwnUnit[] {
  const names = new Map<string, number>();
  return runningUnitHosts().map((host) => {
    const [summary, placed] = [summaryOf(RED, host), host.keeper.find(PLACED)];
    // Two units may have one name. That is no clash, as nobody has given them a place.
    const count = placed ? 1 : (names.get(summary.place) ?? 0) + 1;
    if (!placed) names.set(summary.place, count);
    return {
      summary: count > 1 ? { ...summary, place: `${summary.place} (${count})` } : summary,
      path: placed?.panel ? undefined : frontOf(host.unit)?.path.replace(/\/$/, ""),
    };
  });
}

function rosterOf(RED: NodeAPI, node: Node): { roster: Roster; save: () => Promise<unknown> } {
  const folder = dataFolderOf(RED);
  const { value, release } = flowsKeeper().hold(MEMORY, node.id, (former) => {
    if (former) return Object.assign(former, { node });
    const owner = { node };
    const current = folder && join(folder, `${encodeURIComponent(node.id)}.board.json`);
    const file = current
      ? new StoredFile({ current, next: `${current}.next` }, REMEMBERED, (text) => owner.node.warn(text))
      : undefined;
    return Object.assign(owner, { file, roster: new Roster(systemClock, file?.stored) });
  });
  node.on("close", () => release());
  const { roster, file } = value;
  const save = async (): Promise<unknown> =>
    file?.save(() => ({ unitName: node.name ?? "", snapshot: roster.remembered() }));
  return { roster, save };
}

function statusOf(path: string, { machines, isFull }: BoardLive["plant"], trouble?: string): NodeStatus {
  const countOf = (kind: Machine["is"]): number => machines.filter(({ is }) => is === kind).length;
  const [silent, clashes] = [countOf("silent"), countOf("clash")];
  const faults = [clashes > 0 && `${clashes} claimed twice`, isFull && "full", trouble].filter(Boolean);
  const total = `${machines.length || "no"} machine${machines.length === 1 ? "" : "s"}`;
  return {
    fill: faults.length > 0 ? "red" : silent > 0 ? "yellow" : "green",
    shape: machines.length > 0 ? "dot" : "ring",
    text: [path, total, silent > 0 && `${silent} silent`, ...faults].filter(Boolean).join(" · "),
  };
}

function start(RED: NodeAPI, node: Node, config: BoardDef): void {
  const path = parseBoardPath(config.path);
  claimPath(RED, node, path);
  const { roster, save } = rosterOf(RED, node);
  const languages = loadLanguages(RED, node);
  const showStatus = statusDisplay(node);
  let trouble: string | undefined;

  function onOutcome(problem?: Error & { title?: string }): void {
    const next = problem && (problem.title ?? problem.message);
    if (problem && next !== trouble) node.warn(problem.message);
    trouble = next;
  }

  /** A faulty database must not take the tiles off the wall. */
  function reportsOf(): Reports | undefined {
    if (!config.database) return undefined;
    try {
      return new Reports(useDatabase(RED, config.database), systemClock, onOutcome);
    } catch (thrown) {
      onOutcome(asError(thrown));
      return undefined;
    }
  }

  const board = new Board(roster, {
    ...{ path, languages },
    page: loadPage(__dirname, "board"),
    clock: systemClock,
    title: node.name ?? "",
    allowedHosts: parseHostNames(config.allowedHosts),
    language: languageOf(node, config.language, languages),
    ownUnits: () => ownUnits(RED),
    reports: reportsOf(),
    onViewers: () => undefined,
    onFault: (thrown) => node.error(asError(thrown)),
  });
  const unmount = routerOf(RED).mount(path, board);

  // Bad input may come by the thousand, or every few seconds for weeks.
  const errors = new Allowance(10, 60_000);
  onInput(
    node,
    ({ payload, topic }) => {
      try {
        board.take(payload, topic);
      } catch (thrown) {
        if (errors.take(systemClock.monotonic())) throw thrown;
      }
    },
    flashError,
  );
  everySeconds(node, 1, () => {
    try {
      showStatus(statusOf(path, board.plant(), trouble));
    } catch (thrown) {
      showStatus({ fill: "red", shape: "ring", text: asError(thrown).message });
    }
  });
  everySeconds(node, SAVE_EVERY_S, () => void save());
  running.set(node.id, {
    silent: () => board.plant().machines.filter(({ is }) => is === "silent"),
    forget(place) {
      roster.forget(place);
      return save();
    },
  });
  onClose(node, async () => {
    running.delete(node.id);
    unmount();
    await save();
  });
}

export = function (RED: NodeAPI): void {
  routerOf(RED);
  addAdminRoute(RED, {
    method: "get",
    path: "/packml-board/:id/silent",
    permission: "packml-board.read",
    answer: ({ params }) => ({ silent: running.get(params.id)?.silent() ?? null }),
  });
  addAdminRoute(RED, {
    method: "post",
    path: "/packml-board/:id/forget",
    permission: "packml-board.write",
    async answer({ params, body }) {
      const board = running.get(params.id);
      if (!board) throw new Error("This board does not run. Deploy it first");
      await board.forget(isRecord(body) ? body.place : undefined);
      return { silent: board.silent() };
    },
  });
  RED.nodes.registerType("packml-board", function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    startOrStandBy(RED, this, () => start(RED, this, config as BoardDef));
  });
};
