import type { Node, NodeAPI } from "node-red";
import type { MessageFollower } from "../../lib/follow/message-follower";
import { Seats } from "../../lib/follow/seats";
import { standIn } from "../../lib/follow/stand-in";
import { quote } from "../../lib/packml/input";
import { addAdminRoute } from "../shared/admin-route";
import { onUse } from "../shared/on-use";
import type { UnitHost } from "../shared/packml/unit-host";
import { unitNode, type UnitNodeDef } from "../shared/packml/unit-node";
import { afterEachDeploy } from "../shared/runtime";
import type { ReceivedAnswer } from "./received";

const MOST_LISTED = 2000;

const starter = onUse(() => require("./start") as typeof import("./start"));
const seats = new Seats();
const running = new Map<string, MessageFollower>();

const finishDeploy = (): void => void seats.finishDeploy();

function receivedBy(id: string): ReceivedAnswer {
  const entries = running.get(id)?.received ?? [];
  const names = entries.slice(0, MOST_LISTED).map(({ name, value, tag, watchedAs, whyUnused }) => {
    return { name, value: quote(value), tag: tag?.name, isWatched: watchedAs !== undefined, whyUnused };
  });
  return { names, count: entries.length };
}

function start(node: Node, host: UnitHost, config: UnitNodeDef): void {
  const seat = seats.take(host.unit, `${node.id} follow`);
  node.on("close", () => void (seat.isTaken = false));
  try {
    running.set(node.id, starter().follow(node, host, config, seat.owner));
    node.on("close", () => void running.delete(node.id));
  } catch (error) {
    const release = standIn(host.unit, seat.owner);
    node.on("close", () => release());
    throw error;
  }
}

export = function (RED: NodeAPI): void {
  afterEachDeploy(RED, finishDeploy);
  addAdminRoute(RED, {
    method: "get",
    path: "/packml-follow/:id/names",
    permission: "packml-follow.read",
    answer: ({ params }) => Promise.resolve(receivedBy(String(params.id))),
  });
  RED.nodes.registerType("packml-follow", unitNode(RED, start));
};
