// The build replaces this file by the code that Ajv generates for it, so that an installed palette needs no Ajv.
import Ajv from "ajv";
import { UNIT_SCHEMA } from "./config-schema";

export const ajv = new Ajv({
  verbose: true,
  allowUnionTypes: true,
  validateSchema: false,
  meta: false,
  inlineRefs: false,
  code: { source: true },
});

export const validate = ajv.compile(UNIT_SCHEMA);
