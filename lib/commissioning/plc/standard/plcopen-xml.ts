// PLCopen's TC6 XML, version 2.01.
import { LABEL_CLASSES, type Pou } from "../pou";
import { element, textElement, xmlDocument, type Lines } from "../xml";
import { arraysAmong, typeNameOf, type Variable } from "./variables";

/** OpenPLC builds only a configuration and a resource of these names. */
export const PROJECT = { configuration: "Config0", resource: "Res0", task: "Scan", interval: "T#20ms" };

export const instanceName = ({ name }: Pou): string => `${name}_1`;

const POU_TYPES = { FUNCTION: "function", FUNCTION_BLOCK: "functionBlock", PROGRAM: "program" };
const GROUPS = {
  VAR_INPUT: "inputVars",
  VAR_OUTPUT: "outputVars",
  VAR_EXTERNAL: "externalVars",
  VAR: "localVars",
};

const xhtml = (text: string): Lines => textElement("xhtml", text, ' xmlns="http://www.w3.org/1999/xhtml"');

function typeSpec(type: string): Lines {
  const [, lower = "", upper = "", base] = /^ARRAY \[(\d+)\.\.(\d+)] OF (.+)$/.exec(type) ?? [];
  if (base)
    return element(
      "array",
      {},
      element("dimension", { lower, upper }),
      element("baseType", {}, typeSpec(base)),
    );
  if (type.endsWith("STRING")) return element(type.toLowerCase());
  return /^(BOOL|D?INT|D?WORD|L?REAL|TIME)$/.test(type) ? element(type) : element("derived", { name: type });
}

function variable({ name, type, comment, location }: Variable): Lines {
  return element(
    "variable",
    { name, ...(location && { address: location }) },
    element("type", {}, typeSpec(type)),
    comment ? element("documentation", {}, xhtml(comment)) : [],
  );
}

function pouElement({ kind, name, returns, labels, body }: Pou): Lines {
  const groups = LABEL_CLASSES.flatMap((section) => {
    const members = labels[section]?.flatMap(([label, type, comment]) =>
      variable({ name: label, type, comment }),
    );
    return members ? element(GROUPS[section], {}, members) : [];
  });
  return element(
    "pou",
    { name, pouType: POU_TYPES[kind] },
    element("interface", {}, returns ? element("returnType", {}, typeSpec(returns)) : [], groups),
    element("body", {}, element("ST", {}, xhtml(body))),
  );
}

export function plcopenXml(
  title: string,
  pous: readonly Pou[],
  globals: readonly Variable[],
  made: Date,
): string {
  const creationDateTime = made.toISOString().slice(0, 19);
  const scalings = ["fbd", "ld", "sfc"].flatMap((name) =>
    element(name, {}, element("scaling", { x: 1, y: 1 })),
  );
  const instances = pous
    .filter(({ kind }) => kind === "PROGRAM")
    .flatMap((pou) => element("pouInstance", { name: instanceName(pou), typeName: pou.name }));
  const types = arraysAmong(globals).flatMap((array) =>
    element("dataType", { name: typeNameOf(array) }, element("baseType", {}, typeSpec(array.type))),
  );
  const task = element("task", { name: PROJECT.task, interval: PROJECT.interval, priority: 0 }, instances);
  const configuration = element(
    "configuration",
    { name: PROJECT.configuration },
    element("resource", { name: PROJECT.resource }, instances.length > 0 ? task : []),
    element(
      "globalVars",
      { name: "PackML" },
      globals.flatMap((one) => variable({ ...one, type: typeNameOf(one) })),
    ),
  );
  return xmlDocument(
    element(
      "project",
      { xmlns: "http://www.plcopen.org/xml/tc6_0201" },
      element("fileHeader", {
        companyName: "Node-RED",
        productName: "node-red-contrib-packml",
        productVersion: "1",
        creationDateTime,
      }),
      element("contentHeader", { name: title }, element("coordinateInfo", {}, scalings)),
      element("types", {}, element("dataTypes", {}, types), element("pous", {}, pous.flatMap(pouElement))),
      element("instances", {}, element("configurations", {}, configuration)),
    ),
  );
}

/** The schema takes any XHTML element around a text. CODESYS writes `xhtml`, and Beremiz reads only `p`. */
export function forBeremiz(xml: string): string {
  return xml.replace(/(<\/?)xhtml\b/g, "$1p");
}
