import type { Node, NodeAPI, NodeStatus } from "node-red";
import { lasting } from "../../lib/deploy/keeper";
import { historyPath } from "../../lib/history/path";
import { isRecord, quote } from "../../lib/packml/input";
import { isBlank } from "../../lib/packml/properties";
import { literal } from "../../lib/plant/database/script";
import { thisGateway, type Gateway } from "../../lib/plant/records/claim";
import { Sender, type Standing } from "../../lib/plant/records/sender";
import { databaseNode, useDatabase } from "../packml-database";
import { addAdminRoute } from "../shared/admin-route";
import { dataFolderOf } from "../shared/data-folder";
import { asError } from "../shared/input";
import { HISTORY } from "../shared/packml/support";
import type { UnitHost } from "../shared/packml/unit-host";

export interface RecordsOptions {
  /** One that has been checked. */
  readonly place: string;
  /** The node's property: the id of a `packml-database`, or blank for none. */
  readonly database: unknown;
  /** Hears how the records stand, whenever that changes. With no database it is never called. */
  readonly onStatus: (status: NodeStatus) => void;
}

const GATEWAY = lasting<Gateway>();

/** By the id of their node, which inside a subflow is not the one that the editor knows. */
const running = new Map<string, { place: string; sender: Sender; node: Node }>();

function describe(standing: Standing, place: string): { status: NodeStatus; warning?: string } {
  if (standing.kind === "failed")
    return {
      status: { fill: "red", shape: "ring", text: `records wait: ${standing.title}` },
      warning: `The machine runs on, and the records wait in the history. ${standing.message}`,
    };
  if (standing.kind === "taken")
    return {
      status: { fill: "red", shape: "ring", text: `records wait: ${standing.holder} has this place` },
      warning: `In the database, ${quote(place)} belongs to another gateway or history, on ${standing.holder}. The records wait. If this one replaces that, open this node and press Take over. Otherwise give it a place of its own.`,
    };
  if (standing.former !== null)
    return {
      status: { fill: "yellow", shape: "dot", text: `records are under ${standing.former} too` },
      warning: `The database has this machine's records under ${quote(standing.former)} too, so the plant's sums count them twice. If that is another machine's place, press Take over on that machine's gateway. Otherwise have an administrator run: SELECT packml.rename_place(${literal(standing.former)}, ${literal(place)});`,
    };
  if (standing.rival !== null)
    return {
      status: { fill: "yellow", shape: "dot", text: `${standing.rival} claims this place too` },
      warning: `Another gateway, on ${standing.rival}, claims ${quote(place)} too, and is turned away. Give it a place of its own.`,
    };
  return {
    status: {
      fill: "green",
      shape: "dot",
      text: standing.hasMore ? "sending older records" : "records sent",
    },
  };
}

/** Sends the unit's records until the node closes. It logs its own troubles, and never throws. */
export function sendRecords(RED: NodeAPI, node: Node, host: UnitHost, options: RecordsOptions): void {
  const { place, onStatus } = options;
  if (isBlank(options.database)) return;
  let lastWarning: string | undefined;
  function onStanding(standing: Standing): void {
    const { status, warning } = describe(standing, place);
    if (warning && warning !== lastWarning) node.warn(warning);
    if (lastWarning && !warning) node.log("The records go to the database again.");
    lastWarning = warning;
    onStatus(status);
  }
  try {
    const database = useDatabase(RED, options.database);
    const file = historyPath(dataFolderOf(RED) ?? "", host.id);
    const sender = new Sender({
      database,
      place,
      identify: () => host.keeper.once(GATEWAY, () => thisGateway(file)),
      history: () => host.keeper.find(HISTORY),
      onStanding,
    });
    const places = databaseNode(RED, options.database)?.places.add(place);
    running.set(node.id, { place, sender, node });
    onStatus({ fill: "grey", shape: "ring", text: "connecting to the database" });
    host.whenDeployed(node, () => sender.start());
    node.on("close", () => {
      sender.close();
      running.delete(node.id);
      places?.delete(place);
    });
  } catch (thrown) {
    const { message } = asError(thrown);
    node.error(message);
    onStatus({ fill: "red", shape: "ring", text: message });
  }
}

/** Takes only the place that the dialog shows, from the holder that it shows. Either may have changed since it opened. */
async function takeOver({ id, place, holder }: Record<string, unknown>): Promise<object> {
  const found = running.get(String(id));
  if (!found) throw new Error("This node is not running with a database. Deploy it first.");
  const refusal = (change: string): Error =>
    new Error(`${change} Nothing is taken over. Close this dialog, and open it again.`);
  if (place !== found.place) throw refusal(`The deployed node now has the place ${quote(found.place)}.`);
  let standing = await found.sender.send();
  if (standing.kind === "taken") {
    if (standing.holder !== holder) throw refusal(`The place now belongs to ${standing.holder}.`);
    standing = await found.sender.send(true);
    if (standing.kind === "sent") found.node.log(`Took over ${quote(found.place)} in the database.`);
  }
  if (standing.kind === "failed") throw new Error(`${standing.message} Try Take over again.`);
  return {};
}

/** For the dialog: the places that this Node-RED is turned away from, and taking one over. */
export function addRecordsRoutes(RED: NodeAPI): void {
  addAdminRoute(RED, {
    method: "get",
    path: "/packml-plant/taken",
    permission: "packml-plant.read",
    answer: () =>
      [...running].flatMap(([id, { place, sender }]) =>
        sender.standing?.kind === "taken" ? [{ id, place, ...sender.standing }] : [],
      ),
  });
  addAdminRoute(RED, {
    method: "post",
    path: "/packml-plant/take-over",
    permission: "packml-plant.write",
    answer: (request) => takeOver(isRecord(request.body) ? request.body : {}),
  });
}
