import type { EditorNodeProperties } from "node-red";
import { parsePicture, parsePlaces, type Place } from "../../lib/hmi/home/picture";
import { parseTarget } from "../../lib/hmi/home/progress";
import { DEFAULT_PATH, parsePath } from "../../lib/hmi/path";
import { defaultsOf } from "../shared/editor/defaults";
import { PACKML_PALETTE, nodeEditor } from "../shared/editor/node-editor";
import { offerNames } from "../shared/editor/offer-names";
import {
  pageDefaults,
  preparePageFields,
  problemIn,
  type PageProperties,
} from "../shared/editor/page-fields";
import { UNIT_PROPERTY, adoptOnlyUnit } from "../shared/editor/unit-property";
import { explained } from "../shared/editor/validators";
import { HMI } from "../shared/properties";
import { PictureEditor, namesInUnit } from "./editor/picture-editor";

interface HmiProperties extends EditorNodeProperties, PageProperties {
  unit: string;
  access: string;
  stopWithoutLogin: boolean;
  idleLogout: number;
  eventTest: boolean;
  startScreen: string;
  target: string;
  picture: string;
  places: Place[];
}

let pictureEditor: PictureEditor | undefined;

function showAccess(): void {
  const access = $("#node-input-access").val();
  $("[data-packml-access]").each((_, element) => {
    $(element).toggle(element.dataset.packmlAccess?.split(" ").includes(String(access)));
  });
}

export default nodeEditor<HmiProperties, { password: string; supervisorPassword: string }>({
  ...PACKML_PALETTE,
  icon: "packml-hmi.svg",
  paletteLabel: "HMI",
  inputs: 0,
  outputs: 0,
  defaults: {
    name: { value: "" },
    unit: UNIT_PROPERTY,
    ...pageDefaults(DEFAULT_PATH),
    ...defaultsOf(HMI),
    target: { value: "", validate: explained(problemIn(parseTarget)) },
    picture: { value: "", validate: explained(problemIn(parsePicture)) },
    places: { value: [], validate: explained(problemIn(parsePlaces)) },
  },
  credentials: { password: { type: "password" }, supervisorPassword: { type: "password" } },
  label() {
    return this.name || `HMI ${this.path || DEFAULT_PATH}`;
  },
  onadd: adoptOnlyUnit,
  oneditprepare() {
    preparePageFields(this, parsePath);
    $("#node-input-access").on("change", showAccess);
    showAccess();
    offerNames($("#node-input-target"), () => namesInUnit("packml-products", "parameters", "name"));
    pictureEditor = new PictureEditor(this.picture, this.places);
  },
  oneditsave() {
    Object.assign(this, pictureEditor?.changes);
  },
});
