import type { Patch } from "./world/product";

/** For each fail-safe rule, a change to the source that switches it off. The simulation has to notice each. */
export const RULES_OFF: Record<string, Patch[]> = {
  "1. A gap is a loss": [["lib/link/lead/pulse.ts", /get trouble\(\)[^{]*\{/, "$& return undefined;"]],
  "1. An overwritten state is a loss": [
    ["lib/link/lead/given-states.ts", /return given\.length > 0 &&/, "return false &&"],
  ],
  "2. A halt is never dropped": [
    ["lib/packml/unit/request.ts", /function urgentCommandsIn[^{]*\{/, "$& return [];"],
  ],
  "2. A halt is never dropped, at a reconnect": [
    ["lib/link/lead/plc-requests.ts", /wasUp \|\| isHalt\(commandOf\(request, second\)\)/, "wasUp"],
  ],
  "2. Every other old command is dropped": [
    ["lib/packml/modules/module-handler.ts", /if \(!token \|\| token\.visit === [^)]*\)/, "if (true)"],
  ],
  "3. Nothing moves under a held halt": [
    ["lib/packml/unit/held-halts.ts", /const leadsToExecute = .*/, "const leadsToExecute = false;"],
  ],
  "3. A Hold outlasts the line's suspension": [
    ["lib/packml/unit/unit.ts", /return this\.machine\.isHoldPending;/, "return false;"],
  ],
  "4. A lost input counts as on": [["lib/packml/inputs/inputs.ts", /if \(health\.loss\)/, "if (false)"]],
  "5. A value goes with its source": [
    ["lib/packml/inputs/input-handler.ts", /if \(now && hasSameNames\(old, now\)\) return;/, "return;"],
  ],
  "5. A refused command is zeroed": [["lib/packml/tags/tag-writer.ts", /this\.zero\(selectors\);/, ""]],
  "6. A deploy that fails stops the unit": [
    ["lib/deploy/hosted-unit.ts", /failDeploy\(wiring[^{]*\{/, "$& return;"],
  ],
  "6. A module that is taken out stops the unit": [
    ["lib/packml/unit/redeploy.ts", /return gone === undefined/, "return true"],
  ],
  "6. A module that is added waits": [
    ["lib/packml/unit/redeploy.ts", /if \(state === "Execute"\)/, "if (false)"],
  ],
  "6. Stopping work reaches every module": [
    ["lib/packml/modules/module-tree.ts", /if \(!isStoppingWork\(state\)\) return \[\];/, "return [];"],
  ],
  "7. Everything hears where the unit is": [
    ["lib/deploy/module-roster.ts", /this\.untold\.add\(port\);/, ""],
  ],
  "8. One bad member costs only itself": [
    ["lib/store/codec.ts", /return snapshot === undefined/, "$& || lost.length > 0"],
  ],
  "9. An off is owed until it is confirmed": [
    ["lib/plc/outputs.ts", /if \(failure\) this\.retry\(\);\s*else/, ""],
  ],
  "9. A bit with no finger on it is written off": [
    ["lib/plc/outputs.ts", /if \(isNews && /, "if (false && "],
  ],
  "9. Wired setpoints are sent again at each Reset": [
    ["nodes/packml-products/node.ts", /cause\.command === "Reset"/, "false"],
  ],
  "10. Nothing starts on values that the PLC does not have": [
    ["lib/packml/unit/dispatcher.ts", /!machine\.sinks\.areConfirmed/, "false"],
  ],
  "10. Own addresses are read back before a start": [
    ["lib/packml/sinks.ts", /sink\.check\?\.\(\)/, "void sink"],
  ],
  "11. Any halt lets a hold key go": [["lib/operator/items/board.ts", /unit\.on\("halt", interrupt\);/, ""]],
  "11. A held halt bars a new press": [
    ["lib/operator/items/item.ts", /return this\.haltBar;/, "return undefined;"],
  ],
  "11. A switch ends with its permission": [
    ["lib/operator/items/item.ts", /get isBarredSwitch\(\)[^{]*\{/, "$& return false;"],
  ],
  "12. What was refused is withdrawn": [
    ["lib/operator/products/plc-asker.ts", /this\.withdraw\(open, WITHDRAWALS\);/, ""],
  ],
  "13. A blank gateway takes what lies at own addresses": [
    ["lib/operator/products/own-addresses.ts", /valid\.some\(/, "false && $&"],
  ],
  "A job ends the batch only in Execute": [
    ["lib/operator/jobs/batch-end.ts", /state === "Execute" && this\.isProducing/, "this.isProducing"],
  ],
  "13. A copy halts nothing": [["nodes/packml-plc-link/node.ts", /error instanceof Taken &&/, "false &&"]],
  "13. A blank gateway takes the PLC's setpoints": [
    ["lib/link/lead/recipe.ts", /wanted\.length === 0/, "true"],
  ],
  "Modbus TCP: No write outlasts an outage": [
    ["lib/modbus/wire/wire.ts", /close\(flight !== undefined\)/, "close(false)"],
  ],
  "OPC UA: No write outlasts an outage": [["lib/opcua-client/line.ts", /this\.session\?\.drop\(\);/, ""]],
};

/** A driver's own rule begins with its make. The other makes' seeds cannot show it. */
export const makeOfRule = (rule = "") => /^([^:]+):/.exec(rule)?.[1];
