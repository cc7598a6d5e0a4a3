export {
  type Address,
  addressKey,
  type AddressSpan,
  addressSpan,
  formatAddress,
  parseAddress,
} from "./address";
export { type ClientEvents, type ClientOptions, type LineState, MelsecClient } from "./client/client";
export type { CpuInfo } from "./client/cpu-questions";
export type { WriteOptions } from "./client/run-write";
export { QUEUE_LIMIT } from "../plc/timing";
export type { ReadPlan, ReadResult, Refusal } from "./planner/planner";
export { TEXT_CODE_PAGES, type TextCodePage } from "../plc/values/code-pages";
export { type DataType, inCodePage, isText } from "../plc/values/data-types";
export { decodeValue, type PlcScalar, type PlcValue, encodeValue, withScaling } from "./values";
export { type DeviceName, DEVICES } from "./devices";
export { type ErrorKind, MelsecError } from "./errors";
export type { ReadItem } from "./planner/read-layout";
export type { WriteItem } from "./planner/write-pieces";
export { reachError } from "./reach";
export { isScaled, type Scaling } from "../plc/values/scaling";
export { type Frame, type Limits, limitsOf, SERIES, SERIES_NAMES, type SeriesName } from "./series";
export {
  describeLine,
  isSerialLine,
  type LineSettings,
  passwordProblem,
  resolveSettings,
  type SettingsProblem,
  settingsProblems,
  type SettingsRole,
} from "./settings";
export type { Fault } from "./simulator/faults";
export type { DeviceSizes } from "./simulator/models";
export { MelsecSimulator, type SimulatorEvents, type SimulatorOptions } from "./simulator/simulator";
export { fitText } from "../plc/values/text";
export { exchangeTime, lostReplyCost, requestTime } from "./timing";
export { listSerialPorts } from "./transports/open-channel";
export type { SerialPortEntry } from "../plc/wire/serial-channel";
