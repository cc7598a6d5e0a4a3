import type { Node, NodeAPI } from "node-red";
import type { CounterBits } from "../../lib/packml";
import type { InputOutcome } from "../../lib/packml/topics/input";
import { tagsInFilter } from "../../lib/packml/topics/tag-output";
import { refuseTagInput, subjectOf, takeTagInput } from "../../lib/packml/topics/tag-input";
import { TagTopics } from "../../lib/packml/topics/tag-topics";
import type { Message, Send } from "../shared/input";
import { unitHostOf } from "../shared/packml/registry";
import { sourceById } from "../shared/packml/sources";
import type { UnitHost } from "../shared/packml/unit-host";
import { onUnitInput, type UnitNodeDef } from "../shared/packml/unit-node";
import { lenientReader, textProperty } from "../../lib/packml/properties";
import { startOrShowFault, statusDisplay } from "../shared/status";
import { warnOnce } from "../shared/warn-once";
import { BrokerWatch, watchBrokers } from "../shared/broker-watch";
import { loops, subjectIn } from "./loops";
import { startOutput } from "./output";
import { Trees } from "./trees";

const LOOP =
  "Ignored a message that came back from a PackTags node's own output. Remove the wire that makes the loop";

function topicsOf({ prefix, separator }: Record<string, unknown>): TagTopics {
  return new TagTopics(textProperty("prefix", prefix), textProperty("separator", separator));
}

/** A flow has usually taken the value out of the read's object, so the width is known only if one alone fits it. */
function widthOf({ packmlSource, topic, payload }: Message): CounterBits | undefined {
  const { widths, names = [] } = sourceById(packmlSource)?.spec ?? {};
  const fitting = [...(widths ?? [])].filter(
    ([, bits]) => Number(payload) >= -(2 ** (bits - 1)) && Number(payload) < 2 ** bits,
  );
  const all = new Set(fitting.map(([, bits]) => bits));
  const [width] = names.includes(String(topic)) ? [widths?.get(String(topic))] : all.size === 1 ? all : [];
  return width === 16 || width === 32 ? width : undefined;
}

function start(RED: NodeAPI, node: Node, host: UnitHost, config: UnitNodeDef, trees: Trees): void {
  const { unit } = host;
  const topics = topicsOf(config);
  const tags = tagsInFilter(unit.tags.catalog, textProperty("filter", config.filter));
  const resend = startOutput(RED, node, host, { tags, topics, trees });
  const showStatus = statusDisplay(node);
  const ready = {
    fill: "green",
    shape: "dot",
    text: `${tags.length} tag${tags.length === 1 ? "" : "s"}`,
  } as const;
  const warn = warnOnce(node);

  function carryOut(msg: Message, send: Send): InputOutcome {
    const outcome = takeTagInput(unit, topics, msg, msg.action ? widthOf(msg) : undefined);
    if (outcome.resend) resend();
    if (outcome.answer === undefined) return outcome;
    // Several gets may share one id, and only an answer that comes back is a loop.
    const _msgid = RED.util.generateId();
    loops.remember(_msgid, { trail: loops.currentTrail });
    // The answer keeps its `action`, and `mqtt out` publishes no message that has one.
    send(Object.assign(msg, { payload: outcome.answer, _msgid }));
    return outcome;
  }

  async function take(msg: Message, send: Send): Promise<void> {
    const subject = subjectIn(host.id, subjectOf(unit, topics, msg));
    const outcome = loops.pass(msg._msgid ?? "", msg, subject, () => carryOut(msg, send));
    if (!outcome) {
      refuseTagInput(unit, topics, msg);
      warn(LOOP);
      return;
    }
    if (outcome.ignored)
      warn(`Ignored ${outcome.ignored.topic}: ${outcome.ignored.why}`, outcome.ignored.why);
    if (outcome.name === undefined) return;
    const refusal = await outcome.refusal;
    showStatus(refusal ? { fill: "yellow", shape: "ring", text: `refused: ${refusal.reason}` } : ready);
  }

  showStatus(ready);
  onUnitInput(node, host, take);
}

/** A node that cannot start still says on its broker that the state is unknown, and still passes on a halt. */
function failClosed(RED: NodeAPI, node: Node, config: UnitNodeDef, trees: Trees): void {
  const { read } = lenientReader();
  const topics = read(() => topicsOf(config)) ?? read(() => topicsOf({ prefix: config.prefix }));
  if (!topics) return;
  new BrokerWatch(RED, node, {
    resend: () => undefined,
    rewired: (publishers) => trees.note(node, topics, publishers, "failed"),
  });
  const host = read(() => unitHostOf(config));
  if (host) node.on("input", (msg) => refuseTagInput(host.unit, topics, msg));
}

export = function (RED: NodeAPI): void {
  watchBrokers(RED);
  const trees = new Trees(RED);
  RED.nodes.registerType("packml-tags", function (this: Node, config: UnitNodeDef) {
    RED.nodes.createNode(this, config);
    startOrShowFault(this, () => {
      try {
        start(RED, this, unitHostOf(config), config, trees);
      } catch (thrown) {
        failClosed(RED, this, config, trees);
        throw thrown;
      }
    });
  });
};
