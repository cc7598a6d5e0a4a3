import type { Node, NodeAPI } from "node-red";
import type { TagTopics } from "../../lib/packml/topics/tag-topics";
import { runningNode } from "../shared/runtime";
import { isConnected, onConnect, type Publisher } from "../shared/broker-watch";

/** A deploy that has not brought a node back by then may never end. */
const COMEBACK_MS = 3000;
/** The broker node sends its birth message a moment after it connects, and ours must come later. */
const AFTER_BIRTH_MS = 100;

/** 0 is PackML's "undefined". */
const UNKNOWN_TAGS = ["StateCurrent", "StateRequested", "UnitModeCurrent"].map((member) => ({
  name: `Status.${member}`,
  path: ["Status", member],
}));

interface Tree {
  readonly owner: Node;
  readonly topics: TagTopics;
  readonly publisherIds: readonly string[];
  /** A "failed" node still runs, and withdraws its tree at each connect. A "gone" one does so once. */
  standing: "live" | "failed" | "gone";
}

type BrokerConfig = Partial<Record<`${"birth" | "will"}${"Topic" | "Payload"}`, string>>;

/** The retained trees on brokers. One whose node no longer keeps it must not go on saying Execute and Online. */
export class Trees {
  private readonly trees = new Set<Tree>();
  /** The stems that were last said to be offline. */
  private readonly offline = new Set<string>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly RED: NodeAPI) {
    onConnect((id) => {
      if ([...this.trees].some(({ publisherIds }) => publisherIds.includes(id)))
        this.reviewIn(AFTER_BIRTH_MS);
    });
  }

  /** Call at the end of each deploy, for a node that would publish the state. */
  note(owner: Node, topics: TagTopics, publishers: readonly Publisher[], standing: "live" | "failed"): void {
    const known = [...this.trees].filter((tree) => tree.owner === owner && tree.standing !== "gone");
    for (const tree of known) tree.standing = "gone";
    if (publishers.length > 0) {
      this.trees.add({ owner, topics, publisherIds: publishers.map(({ id }) => id), standing });
      if (known.length === 0) owner.on("close", () => this.close(owner));
    }
    if (this.trees.size > 0) this.reviewIn(AFTER_BIRTH_MS);
  }

  private close(owner: Node): void {
    for (const tree of this.trees) if (tree.owner === owner) tree.standing = "gone";
    this.reviewIn(COMEBACK_MS);
  }

  private reviewIn(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.review(), ms).unref();
  }

  private review(): void {
    const live = [...this.trees].filter(({ standing }) => standing === "live");
    for (const tree of this.trees) {
      const { stem } = tree.topics;
      const publishers = tree.publisherIds.flatMap((id): Publisher | [] => runningNode(this.RED, id) ?? []);
      const reachable = publishers.filter(({ id }) => isConnected(id));
      const isKept = live.some(({ topics }) => topics.stem === stem);
      if (!isKept) this.withdraw(tree, reachable, live);
      else if (tree.standing === "live" && this.offline.delete(stem))
        for (const publisher of reachable) this.announce(publisher, stem, "birth");
      if (tree.standing === "gone" && (isKept || reachable.length === publishers.length))
        this.trees.delete(tree);
    }
  }

  private withdraw({ owner, topics }: Tree, publishers: readonly Publisher[], live: readonly Tree[]): void {
    const hasMoved = live.some((tree) => tree.owner.id === owner.id);
    for (const publisher of publishers) {
      for (const tag of UNKNOWN_TAGS) publish(publisher, topics.topicOf(tag), 0);
      if (hasMoved) continue;
      this.announce(publisher, topics.stem, "will");
      this.offline.add(topics.stem);
    }
  }

  /** Sends the broker node's own message, where that speaks for this tree. */
  private announce(publisher: Publisher, stem: string, kind: "birth" | "will"): void {
    this.RED.nodes.eachNode((config) => {
      if (config.id !== publisher.broker) return;
      const { willTopic, birthTopic, [`${kind}Payload` as const]: payload } = config as BrokerConfig;
      if (willTopic?.startsWith(stem) && willTopic === birthTopic) publish(publisher, willTopic, payload);
    });
  }
}

function publish(publisher: Publisher, topic: string, payload: unknown): void {
  const message = { topic, payload, retain: true };
  publisher.receive(message);
}
