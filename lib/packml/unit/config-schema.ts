import { MAX_MODE } from "../model/modes";
import { EDITIONS, STATES } from "../model/states";
import { OEE_COUNTS } from "../production/production";
import { LIMITS } from "../tags/limits";

const MAX_NAME_LENGTH = 64;

/** Referred to, so that the compiled check has the code of each just once. */
const $defs = {
  name: { type: "string", minLength: 1, maxLength: MAX_NAME_LENGTH },
  stateList: { type: "array", maxItems: 2 * STATES.length, items: { enum: STATES } },
};
const name = { $ref: "#/$defs/name" };
const stateList = { $ref: "#/$defs/stateList" };

const closed = (properties: object, required: string[] = []): object => ({
  type: "object",
  properties,
  required,
  additionalProperties: false,
});

const settings = closed({
  name: { type: "string", maxLength: 200 },
  edition: { enum: EDITIONS },
  modes: {
    type: "array",
    minItems: 1,
    maxItems: MAX_MODE,
    items: closed(
      {
        number: { type: "integer", minimum: 1, maximum: MAX_MODE },
        name,
        disabledStates: stateList,
        modeChangeStates: stateList,
      },
      ["number", "name"],
    ),
  },
  stateNames: closed(Object.fromEntries(STATES.map((state) => [state, name]))),
  initialMode: { type: ["integer", "string"] },
  remoteCommands: { type: "boolean" },
  designSpeed: { type: "number", minimum: 0, maximum: 1e9 },
  oeeCounts: { enum: OEE_COUNTS },
  limits: closed(
    Object.fromEntries(
      Object.entries(LIMITS).map(([limit, { min, max }]) => [
        limit,
        { type: "integer", minimum: min, maximum: max },
      ]),
    ),
  ),
});

export const UNIT_SCHEMA = { $defs, ...settings };
