import { AUTOMATIC, findLanguage } from "../../language/codes";
import { TRANSLATED, type Additions } from "../../language/rows";
import type { PageInfo } from "../../protocol";
import type { Connection } from "../connection";
import { language, speak } from "../language";
import { Preference } from "./preference";

const RETRY_MS = 5000;

/** Which language the page speaks: the URL's, else the last one chosen in this browser, else the panel's own. */
export class LanguageChoice {
  private readonly preference = new Preference("packml-language");
  private fromUrl = new URLSearchParams(location.search).get("language") ?? "";
  private additions: Additions = {};
  private version = "";
  private isOutdated = true;

  constructor(
    private readonly connection: Pick<Connection, "get">,
    private readonly onChange: () => void,
  ) {}

  choose(code: string): void {
    this.fromUrl = "";
    this.preference.choose(code);
    this.onChange();
  }

  /** Call before each drawing. */
  apply(panel?: PageInfo): void {
    const {
      language: own = AUTOMATIC,
      languages = ["en", ...TRANSLATED],
      catalogue = this.version,
    } = panel ?? {};
    const wanted = [
      this.fromUrl,
      this.preference.value ?? "",
      ...(own === AUTOMATIC ? navigator.languages : [own]),
    ];
    const code = findLanguage(wanted, languages) ?? "en";
    if (catalogue !== this.version) void this.load(catalogue);
    if (code === language() && !this.isOutdated) return;
    this.isOutdated = false;
    speak(code, this.additions);
    // It picks the font, which differs between Japanese and Chinese for the same character.
    document.documentElement.lang = code === "zh" ? "zh-Hans" : code;
  }

  private async load(version: string): Promise<void> {
    this.version = version;
    try {
      this.additions = await this.connection.get<Additions>("catalogue.json");
      this.isOutdated = true;
      this.onChange();
    } catch {
      setTimeout(() => (this.version = "unknown"), RETRY_MS);
    }
  }
}
