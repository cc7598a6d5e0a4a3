import { keyword, type Headings } from "../csv";
import {
  ADDRESS_HEADINGS,
  ASSIGN_HEADINGS,
  COMMENT_HEADINGS,
  DESCRIPTION_HEADINGS,
  DEVICE_HEADINGS,
} from "../csv/vocabulary";
import type { Field, TextKey } from "../alarm-table/row";
import { languageIn, TEXT_KINDS, type TextKind } from "./languages";

/** These may head the reactions, where no column is called so. */
export const SEVERITY_HEADINGS =
  /^(alarm|fault|error)?(severity|class|level|type|kind|priority|stopcategory)$|^(klasse|重要度|レベル|種別|级别|等级|등급)$/;

/** Besides a row's fields: a word's bit in a column of its own, other ways to say "active low", and each of `texts`. */
export type Column = Field | "bit" | "activeHigh" | "activeWhen" | "polarity" | TextKey;

const words = (text: string): string[] => text.split(" ");

/** Each word also as "Alarm text", "Fault text" and "Error text". */
const ofAlarm = (text: string): string[] =>
  words(text).flatMap((word) => ["alarm", "fault", "error", ""].map((prefix) => prefix + word));

const withUnits = (text: string): string[] =>
  words(text).flatMap((word) =>
    ["", ...words("s sec secs seconds ins inseconds 秒 초 с ms msec inms milliseconds ミリ秒 毫秒 мс")].map(
      (unit) => word + unit,
    ),
  );

/** A name is the message only where no other column is. */
export const NAME_HEADINGS = words("name 名称 名稱 이름");

export const HEADINGS: Headings<Column> = {
  id: [
    ...ofAlarm("id code number no nr num"),
    ...words("meldenummer störnummer nummer numéro número numero código codigo codice n no код номер"),
    ...words("アラーム番号 アラームno 異常番号 異常no 異常コード エラーコード 番号 コード"),
    ...words(
      "报警编号 报警号 报警代码 故障代码 编号 代码 序号 警報編號 編號 代碼 序號 알람번호 알람코드 번호 코드",
    ),
  ],
  address: [
    ...words(
      "alarmaddress faultaddress bitaddress triggeraddress readaddress alarmdevice 報警地址 报警地址 触发地址",
    ),
    ...ASSIGN_HEADINGS,
    ...ADDRESS_HEADINGS,
    ...DEVICE_HEADINGS,
    ...words("modbusaddress coil nodeid browsepath"),
    ...words(
      "triggertag triggervariable plctag word wort plcbit alarmbit faultbit bit tag tagname variable signal input trigger merker",
    ),
  ],
  bit: words("bit bitno bitnr bitnumber bitindex triggerbit ビット 位 비트 бит"),
  message: [
    ...ofAlarm("message text msg"),
    ...words(
      "messagetext eventtext alarmtext1 ereignistext meldetext meldung störtext störmeldung störung texte libellé défaut mensaje texto messaggio testo mensagem",
    ),
    ...words(
      "сообщение текст メッセージ アラームメッセージ アラーム内容 異常内容 アラーム名 異常名 异常内容",
    ),
    ...words("报警内容 报警信息 报警文本 故障内容 消息 信息 警報內容 警報訊息 訊息 알람내용 알람명 메시지"),
    ...ofAlarm("description"),
    ...DESCRIPTION_HEADINGS,
    ...words("alarmname faultname alarm alarme alarma allarme fault авария"),
    ...COMMENT_HEADINGS,
    ...NAME_HEADINGS,
  ],
  reaction: [
    ...ofAlarm("reaction response action"),
    ...words("machinereaction machineresponse packmlreaction packmlcommand stoptype halt command effect"),
    ...words("reaktion aktion réaction reacción reaccion acción reazione reação реакция действие"),
    ...words("動作 反応 动作 反应 响应 反應 동작 반응"),
  ],
  category: [
    ...ofAlarm("category cat"),
    ...words(
      "kategorie catégorie categoría categoria категория カテゴリ カテゴリー 分類 区分 类别 分类 類別 분류 카테고리",
    ),
  ],
  activeLow: words(
    "activelow lowactive inverted invert inverse negate negated normallyclosed nc invertiert inversé 反転 取反 반전",
  ),
  activeHigh: words("activehigh highactive"),
  activeWhen: words(
    "activewhen activestate activelevel activeon alarmwhen alarmon alarmstate triggervalue triggerlevel triggerwhen triggeron onoff 発生条件 触发条件",
  ),
  polarity: words(
    "polarity logic contact nonc ncno edge condition triggermode triggertype trigger active polarität 極性 論理 接点 极性",
  ),
  delay: withUnits(
    "delay ondelay delaytime alarmdelay debounce debouncetime filter filtertime verzögerung retard délai retardo ritardo задержка 遅延 遅延時間 延时 延迟 延遲 지연",
  ),
  clearTime: withUnits("cleartime clearingtime"),
  remedy: [
    ...ofAlarm("remedy solution fix help helptext"),
    ...words("whattodo correctiveaction operatoraction recommendedaction countermeasure countermeasures"),
    ...words("remedies remedialaction troubleshooting recovery instruction instructions infotext"),
    ...words("abhilfe behebung fehlerbehebung maßnahme massnahme maßnahmen lösung hilfetext"),
    ...words("remède solución remedio rimedio soluzione solução устранение решение"),
    ...words(
      "対処 対処方法 対処法 対策 処置 処置方法 復旧方法 处理方法 解决方法 解决办法 对策 措施 處理方法 조치 조치방법",
    ),
    // Where another column has the reactions.
    "action",
  ],
  module: words(
    "module modulename equipmentmodule controlmodule station assembly section modul baugruppe módulo modulo модуль モジュール 模块 工位 模組 모듈",
  ),
  when: words("when comparison compare comparator limitmode grenzmodus vergleich 比較 比较 비교"),
  limit: words(
    "limit limitvalue alarmlimit threshold setpoint grenzwert grenze sollwert limite límite предел しきい値 閾値 限界値 設定値 限值 阈值 设定值 한계값",
  ),
  band: words("band tolerance deviation toleranz abweichung 許容差 偏差 容差"),
  hysteresis: words("hysteresis deadband hysterese totband hystérésis ヒステリシス 回差 滞后"),
  settleTime: withUnits("settletime settle settlingtime warmup warmuptime einschwingzeit 整定時間 稳定时间"),
  states: words("states instates onlyinstates zustände"),
};

/** For the heading of a message or a remedy that names its language: what it heads, and in which. */
export function textHeading(heading: string): { kind: TextKind; gist: string; language: string } | undefined {
  const named = languageIn(heading);
  const kind = named && TEXT_KINDS.find((one) => HEADINGS[one]?.includes(keyword(named.gist)));
  return kind && { ...named, kind };
}

/** TIA Portal heads a text "Alarm text [en-US], Alarm text", once for each language. */
export const withoutLanguage = (heading: string): string => textHeading(heading)?.gist ?? heading;
