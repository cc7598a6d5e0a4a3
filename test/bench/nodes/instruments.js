// Measures inside the Node-RED under test, so that no IPC is in the figures.
const { readFileSync } = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const { GCProfiler } = require("node:v8");

module.exports = function (RED) {
  let waiter, endWatch;

  RED.nodes.registerType("stopwatch", function (config) {
    RED.nodes.createNode(this, config);
    this.on("input", (msg) => waiter?.(msg));
  });

  /** The palette has no read node for Modbus. This one stands in, so that both sides of a race pass a message on. */
  RED.nodes.registerType("port-read", function (config) {
    RED.nodes.createNode(this, config);
    const port = RED.nodes.getNode(config.connection).joinPort(this);
    const read = port.reader([{ name: "payload", address: port.resolve(config.address) }]);
    this.on("input", async (msg) => this.send({ ...msg, ...(await read()).values }));
  });

  /** The time from a node's input until the stopwatch gets a message, or one with the given topic. */
  function trip({ id, payload, topic }) {
    const node = RED.nodes.getNode(id);
    return new Promise((resolve) => {
      const start = performance.now();
      waiter = (msg) => {
        if (topic && msg.topic !== topic) return;
        resolve({ ms: performance.now() - start, payload: msg.payload });
        waiter = undefined;
      };
      node.receive({ payload });
    });
  }

  async function mcprotocolReader(port, items) {
    // It logs each step, which would count against it.
    console.log = () => {};
    const peer = new (require("mcprotocol"))();
    await new Promise((resolve) =>
      peer.initiateConnection({ host: "127.0.0.1", port, frame: "3E", ascii: false }, resolve),
    );
    peer.addItems(items);
    const read = () =>
      new Promise((resolve, reject) => {
        const start = performance.now();
        peer.readAllItems((bad, payload) =>
          bad ? reject(new Error("mcprotocol failed")) : resolve({ ms: performance.now() - start, payload }),
        );
      });
    return { read, close: () => peer.dropConnection() };
  }

  global.probeCalls = {
    ...global.probeCalls,
    trip,

    /** A trip from rest, with the most that the heap grew on the way. */
    async weigh(step) {
      await sleep(400);
      global.gc();
      const before = process.memoryUsage().heapUsed;
      const profiler = new GCProfiler();
      profiler.start();
      const { ms } = await trip(step);
      const peaks = profiler.stop().statistics.map(({ beforeGC }) => beforeGC.heapStatistics.usedHeapSize);
      return { ms, bytes: Math.max(process.memoryUsage().heapUsed, ...peaks) - before };
    },

    /** Goes through the steps in turn, each from rest, and gives the times of each. */
    async timeSteps(steps, rounds) {
      const samples = steps.map(() => []);
      for (let round = 0; round < rounds; round++) {
        for (const [index, step] of steps.entries()) {
          samples[index].push((await trip(step)).ms);
          for (let hop = 0; hop < 10; hop++) await new Promise(setImmediate);
        }
      }
      return samples;
    },

    /** A read node and `mcprotocol` in alternate batches. */
    async raceMcprotocol(id, port, items, batches, batch) {
      const peer = await mcprotocolReader(port, items);
      const [ours, theirs] = [[], []];
      for (let round = 0; round < batches; round++) {
        for (let count = 0; count < batch; count++) ours.push(await trip({ id }));
        for (let count = 0; count < batch; count++) theirs.push(await peer.read());
      }
      peer.close();
      return [ours, theirs].map((reads) => ({
        times: reads.map(({ ms }) => ms),
        payload: reads.at(-1).payload,
      }));
    },

    /** Linux only. The thread's own CPU time leaves out what other programs take. */
    watchThread() {
      const used = () => parseInt(readFileSync("/proc/thread-self/schedstat", "utf8")) / 1e6;
      let [last, longest] = [used(), 0];
      const timer = setInterval(() => {
        const now = used();
        [last, longest] = [now, Math.max(longest, now - last)];
      }, 1);
      endWatch = () => (clearInterval(timer), longest);
    },

    /** The most milliseconds that the thread worked without a turn for its timers, since `watchThread`. */
    longestHold: () => sleep(20).then(endWatch),

    async cpuShare(ms) {
      const [before, start] = [process.cpuUsage(), performance.now()];
      await sleep(ms);
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1000 / (performance.now() - start);
    },

    async usage() {
      for (let pass = 0; pass < 3; pass++) {
        global.gc();
        await sleep(100);
      }
      const listenersOf = (emitter) =>
        emitter.eventNames().reduce((sum, name) => sum + emitter.listenerCount(name), 0);
      const { rss, heapUsed } = process.memoryUsage();
      return {
        rss,
        heapUsed,
        handles: process.getActiveResourcesInfo().length,
        listeners: listenersOf(RED.events) + listenersOf(process),
      };
    },
  };
};
