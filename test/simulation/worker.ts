// Runs seeds until one fails, and prints the outcome as JSON. `hunt.ts` starts it.
import { makeOf } from "./makes";
import { RULES_OFF, makeOfRule } from "./rules-off";
import { simulate } from "./simulate";
import { compileProduct } from "./world/product";

async function main({ first, count, ruleOff, root }) {
  const product = await compileProduct(RULES_OFF[ruleOff], root);
  const total: Record<string, any> = { faults: 0, starts: 0, halts: 0, seconds: 0 };
  for (let seed = first; seed < first + count && !total.failure; seed++) {
    if (makeOf(seed) !== (makeOfRule(ruleOff) ?? makeOf(seed))) continue;
    const { failure, ...outcome } = await simulate(product, seed, root !== undefined);
    for (const [name, amount] of Object.entries(outcome)) total[name] += amount;
    total.failure = failure;
  }
  console.log(JSON.stringify(total));
}

void main(JSON.parse(process.argv[2]));
