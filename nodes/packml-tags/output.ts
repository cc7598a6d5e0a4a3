import type { Node, NodeAPI } from "node-red";
import type { Tag, TagEntry } from "../../lib/packml";
import type { Trail } from "../../lib/packml/topics/loop-guard";
import { tagMessages } from "../../lib/packml/topics/tag-output";
import type { TagTopics } from "../../lib/packml/topics/tag-topics";
import type { UnitHost } from "../shared/packml/unit-host";
import { wiresOf } from "../shared/runtime";
import { BrokerWatch } from "../shared/broker-watch";
import { loops, subjectIn } from "./loops";
import type { Trees } from "./trees";

interface Publication {
  tags: readonly Tag[];
  topics: TagTopics;
  trees: Trees;
}

/** Sends all of these tags after a start or a reconnect, and then each change. Returns what sends them all again. */
export function startOutput(
  RED: NodeAPI,
  node: Node,
  host: UnitHost,
  { tags, topics, trees }: Publication,
): () => void {
  const { unit, outbox } = host;
  const names = new Set(tags.map(({ name }) => name));
  /** What led to the sending of all tags that is under way. */
  let pending: Trail | undefined;
  let isClosed = false;
  const broker = new BrokerWatch(RED, node, {
    resend,
    rewired: (publishers) =>
      trees.note(node, topics, names.has("Status.StateCurrent") ? publishers : [], "live"),
  });

  function send(entries: readonly TagEntry[], trail: Trail, extra?: { resync: true }): void {
    if (isClosed || !wiresOf(node)?.[0]?.length) return;
    for (const message of tagMessages(entries, topics, broker.publishesTree)) {
      const _msgid = RED.util.generateId();
      loops.remember(_msgid, {
        trail,
        subject: subjectIn(host.id, message.packmlTag),
        payload: message.payload,
      });
      node.send({ ...message, ...extra, _msgid });
    }
  }

  function resend(): void {
    if (pending) return;
    const trail = (pending = loops.currentTrail);
    outbox.addOnce(() => {
      const entries = isClosed ? [] : unit.tags.entries(tags);
      // Behind the changes that this reading has brought to light, as it is newer than they are.
      outbox.add(() => {
        pending = undefined;
        if (!broker.isUnheard) send(entries, trail, { resync: true });
      });
    });
  }

  host.whenDeployed(node, () => {
    const cancel = unit.tags.subscribe((changes) => {
      const wanted = changes.filter(([{ name }]) => names.has(name));
      const trail = loops.currentTrail;
      if (wanted.length > 0) outbox.add(() => send(wanted, trail));
    });
    node.on("close", () => cancel());
    resend();
    outbox.add(() => {
      if (broker.publishesTree && tags.every(({ path }) => path[0] === "Command"))
        node.warn("Command tags are not published to MQTT. Status shows the values that the unit accepted");
    });
  });
  node.on("close", () => (isClosed = true));
  return resend;
}
