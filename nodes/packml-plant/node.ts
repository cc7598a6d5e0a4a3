import { join } from "node:path";
import type { Node, NodeAPI, NodeStatus } from "node-red";
import type { Kept } from "../../lib/deploy/keeper";
import { DAY, SECOND } from "../../lib/history/time";
import { lenientReader, readLeniently, textProperty } from "../../lib/packml/properties";
import { Notifier } from "../../lib/plant/notices/notifier";
import type { Notice } from "../../lib/plant/notices/texts";
import { parsePanelUrl } from "../../lib/plant/summary/check";
import { parsePlace, topicOf } from "../../lib/plant/summary/place";
import { Publisher } from "../../lib/plant/summary/publisher";
import { Told } from "../../lib/plant/told";
import { BrokerWatch, watchBrokers } from "../shared/broker-watch";
import { dataFolderOf } from "../shared/data-folder";
import { asError, onClose, type Message } from "../shared/input";
import { PLACED, defaultPanelOf, summaryOf } from "../shared/packml/summaries";
import { HISTORY } from "../shared/packml/support";
import type { UnitHost } from "../shared/packml/unit-host";
import { claim, onlyOne, unitNode, type UnitNodeDef } from "../shared/packml/unit-node";
import { PLANT } from "../shared/properties";
import { statusDisplay } from "../shared/status";
import { warnOnce } from "../shared/warn-once";
import { addRecordsRoutes, sendRecords } from "./records";

/** With MQTT 5, the broker itself forgets a machine that is gone for good. */
const EXPIRY_SECONDS = (30 * DAY) / SECOND;

const NOTES: Kept<{ told: Told; notifier: Notifier }> = {
  whenGone({ notifier }, forget) {
    notifier.dispose();
    forget();
  },
};

/** Only a bad place keeps a machine off the board, and its records out of the database. */
function settingsOf(config: UnitNodeDef): {
  values: { downAfter: number; noticeAs: string; panel: string };
  problems: string[];
} {
  const { values, problems } = readLeniently(PLANT, config);
  const lenient = lenientReader();
  const panel = lenient.read(
    () => textProperty("panel", config.panel) && parsePanelUrl(String(config.panel).trim()),
  );
  return { values: { ...values, panel: panel ?? "" }, problems: [...problems, ...lenient.problems] };
}

/** A mail node takes the topic as its subject. */
function messageOf(notice: Notice, noticeAs: string): Message {
  const [topic] = notice.text.split("\n");
  return { topic, payload: noticeAs === "text" ? notice.text : notice, notice: { ...notice } };
}

function sendSummaries(
  RED: NodeAPI,
  node: Node,
  host: UnitHost,
  told: Told,
  onSent: (isCutOff: boolean) => void,
): void {
  const warn = warnOnce(node);
  let publisher: Publisher | undefined;
  const brokers = new BrokerWatch(RED, node, { resend: () => publisher?.greet(), rewired: () => undefined });

  /** `mqtt out` would drop this while it lacks its broker, so the former places wait until then. */
  function eraseFormerPlaces(): void {
    const { formerPlaces } = told.state;
    if (formerPlaces.length === 0 || brokers.isCutOff) return;
    for (const place of formerPlaces)
      node.send([{ topic: topicOf(place), payload: "", retain: true, qos: 1 }, null]);
    void told.change({ formerPlaces: [] });
  }

  function send(): void {
    const payload = summaryOf(RED, host);
    const topic = topicOf(payload.place);
    eraseFormerPlaces();
    node.send([{ topic, payload, retain: true, qos: 0, messageExpiryInterval: EXPIRY_SECONDS }, null]);
    onSent(brokers.isCutOff);
  }

  const onFault = (thrown: unknown): void => warn(`No summary was sent. ${asError(thrown).message}`);
  host.whenDeployed(node, () => (publisher = new Publisher(host.unit, send, onFault)));
  node.on("close", () => publisher?.dispose());
}

function start(RED: NodeAPI, node: Node, host: UnitHost, config: UnitNodeDef): void {
  const { unit, keeper } = host;
  const place = parsePlace(config.place);
  claim(
    node,
    host,
    { what: `place ${place}` },
    () => `Another plant node has the place ${place}: give each its own`,
  );
  const { values, problems } = settingsOf(config);
  const folder = dataFolderOf(RED);
  const notes = keeper.hold(NOTES, "", (former) => {
    if (former) return former;
    const path = folder && join(folder, `${encodeURIComponent(host.id)}.plant.json`);
    const told = new Told(unit, path, (message) => host.node.warn(message));
    return {
      told,
      notifier: new Notifier(
        unit,
        told,
        () => keeper.find(HISTORY),
        (thrown) => host.node.error(asError(thrown)),
      ),
    };
  });
  const { told, notifier } = notes.value;
  const placed = keeper.hold(PLACED, "", () => ({ place, panel: values.panel }));
  told.moveTo(place);

  const showStatus = statusDisplay(node);
  const standing: { records?: NodeStatus; isCutOff?: boolean } = {};
  function show(change: typeof standing): void {
    const { records, isCutOff } = Object.assign(standing, change);
    const text = [place, isCutOff && "no broker", records?.text].filter(Boolean).join(" · ");
    const own: NodeStatus = isCutOff ? { fill: "yellow", shape: "ring" } : { fill: "green", shape: "dot" };
    if (problems[0]) showStatus({ fill: "red", shape: "ring", text: problems[0] });
    else showStatus({ ...(records && records.fill !== "green" ? records : own), text });
  }
  for (const problem of problems) node.error(`${problem}. The default applies`);
  show({});

  sendSummaries(RED, node, host, told, (isCutOff) => show({ isCutOff }));
  sendRecords(RED, node, host, {
    place,
    database: config.database,
    onStatus: (records) => show({ records }),
  });
  let detach: (() => void) | undefined;
  host.whenDeployed(node, () => {
    detach = notifier.attach({
      downAfter: values.downAfter,
      sender: () => ({ place, panel: values.panel || defaultPanelOf(RED, host) }),
      send: (notice) => node.send([null, messageOf(notice, values.noticeAs)]),
    });
  });
  onClose(node, async () => {
    detach?.();
    placed.release();
    notes.release();
    await told.change();
  });
}

export = function (RED: NodeAPI): void {
  watchBrokers(RED);
  addRecordsRoutes(RED);
  RED.nodes.registerType(
    "packml-plant",
    unitNode(RED, {
      start: (node, host, config) => start(RED, node, host, config),
      sole: onlyOne("plant"),
      whenBroken: "only red",
    }),
  );
};
