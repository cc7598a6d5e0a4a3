// IEC 61131-10, as GX Works3 imports it. It drops a whole file that has an empty group of parameters, an attribute that
// it does not know, or a function block before a program.
import type { GlobalLabel } from "../../melsec/tag-files/gx-label";
import type { LocalLabel, Pou } from "./pou";
import { element, textElement, xmlDocument, type Lines } from "./xml";

const NAMESPACE = "www.iec.ch/public/TC65SC65BWG7TF10";

/** One of Mitsubishi's additions to the standard. */
function addData(name: string, attributes: Record<string, string>, ...children: Lines[]): Lines {
  const known = { name: `http://www.mitsubishielectric.com/xml/${name}`, handleUnknown: "implementation" };
  return element("AddData", {}, element("Data", known, element(name, attributes, ...children)));
}

function typeSpec(type: string): Lines {
  const [, upper, base] = /^ARRAY \[0\.\.(\d+)] OF (.+)$/.exec(type) ?? [];
  if (!upper || !base) return textElement("TypeName", type.replace(/\((\d+)\)/, "[$1]"));
  return element(
    "InstantlyDefinedType",
    { "xsi:type": "ArrayTypeSpec" },
    element("BaseType", {}, typeSpec(base)),
    element("DimensionSpec", { dimensionNumber: 1 }, element("IndexRange", { lower: 0, upper })),
  );
}

function variable([name, type, comment]: LocalLabel, attributes = {}, ...more: Lines[]): Lines {
  const comments = comment
    ? addData("VariableComments", {}, element("Comment", { number: 1 }, textElement("CommentText", comment)))
    : [];
  return element("Variable", { name, ...attributes }, comments, element("Type", {}, typeSpec(type)), ...more);
}

function pouElement({ kind, name, labels, body }: Pou): Lines {
  const { VAR_INPUT: inputs = [], VAR_OUTPUT: outputs = [], VAR: own = [] } = labels;
  const group = (tag: string, attributes: Record<string, string | boolean>, members: Lines[]): Lines =>
    members.length > 0 ? element(tag, attributes, members.flat()) : [];
  const numbered = (members: readonly LocalLabel[], first: number): Lines[] =>
    members.map((label, index) => variable(label, { orderWithinParamSet: first + index }));
  const parameters = [
    ...group("InputVars", {}, numbered(inputs, 1)),
    ...group("OutputVars", { retain: false }, numbered(outputs, inputs.length + 1)),
  ];
  return element(
    kind === "PROGRAM" ? "Program" : "FunctionBlock",
    { name },
    parameters.length > 0 ? element("Parameters", {}, parameters) : [],
    group(
      "Vars",
      { accessSpecifier: "private" },
      own.map((label) => variable(label)),
    ),
    element("MainBody", {}, element("BodyContent", { "xsi:type": "ST" }, textElement("ST", body))),
  );
}

/** A program file of its own, which runs in every scan. */
function resource({ name }: Pou): Lines {
  return element(
    "Resource",
    { name, resourceTypeName: "prgFile" },
    addData("ResourceExecutionType", { type: "scan" }),
    element("ProgramInstance", { name, typeName: "pou", evaluationOrder: 1 }),
  );
}

function globalVars(labels: readonly GlobalLabel[], retain: boolean): Lines {
  const variables = labels
    .filter(({ isRetained }) => isRetained === retain)
    .flatMap(({ name, type, comment, device }) =>
      variable([name, type, comment], {}, element("Address", { address: device })),
    );
  return variables.length > 0 ? element("GlobalVars", { constant: false, retain }, variables) : [];
}

export function iecXml(
  title: string,
  pous: readonly Pou[],
  labels: readonly GlobalLabel[],
  made: Date,
): string {
  const programs = pous.filter(({ kind }) => kind === "PROGRAM");
  const blocks = pous.filter(({ kind }) => kind !== "PROGRAM");
  const time = made.toISOString();
  const project = element(
    "Project",
    {
      xmlns: NAMESPACE,
      "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
      schemaVersion: "1.000",
      "xsi:schemaLocation": `${NAMESPACE} GXW3_IEC61131_10_Ed1_0_ForGXW3.xsd`,
    },
    element("FileHeader", {
      companyName: "Node-RED",
      companyURL: "",
      productName: "node-red-contrib-packml",
      productVersion: "1",
    }),
    element("ContentHeader", { name: title, creationDateTime: time, modificationDateTime: time }),
    element("Types", {}, element("GlobalNamespace", {}, [...programs, ...blocks].flatMap(pouElement))),
    element(
      "Instances",
      {},
      element(
        "Configuration",
        { name: "config1" },
        programs.flatMap(resource),
        globalVars(labels, false),
        globalVars(labels, true),
      ),
    ),
  );
  return xmlDocument(project);
}
