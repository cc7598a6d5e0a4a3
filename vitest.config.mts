import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** These take a minute or more each, or open dialog after dialog. `npm run test:slow` runs them. */
const SLOW = [
  "test/simulation/**/*.test.ts",
  "test/e2e/plant-records.test.ts",
  "test/e2e/{case-packer-elsewhere,plc-link-makes}.test.ts",
  "test/e2e/modbus-*.test.ts",
  "test/e2e/opcua-{connection,trial}.test.ts",
  "test/e2e/{absent-properties,alarm-table,bagger,commissioning,dialogs,evidence*,examples,kept-outputs,line-of-three,recipes,release}.test.ts",
  "test/e2e/{board,melsec-dialogs,panel-table,plc-link-dialog,plc-export,editor-*,panel-home,jobs,backup*}.test.ts",
];

export const SETTINGS = {
  setupFiles: ["test/support/setup.ts"],
  // Generous, because no test is about speed and a Raspberry Pi is slow.
  testTimeout: 120_000,
  hookTimeout: 120_000,
  expect: { poll: { timeout: 20_000, interval: 20 } },
  maxWorkers: 2,
};

/** The simulation takes as long as half of the other slow tests, so it must not start last. */
class SimulationFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rankOf = ({ moduleId }: TestSpecification): number =>
      moduleId.endsWith("simulation.test.ts") ? 0 : 1;
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b));
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: SimulationFirst },
    maxWorkers: SETTINGS.maxWorkers,
    projects: [
      { test: { ...SETTINGS, name: "quick", include: ["test/**/*.test.ts"], exclude: SLOW } },
      { test: { ...SETTINGS, name: "slow", include: SLOW } },
    ],
  },
});
