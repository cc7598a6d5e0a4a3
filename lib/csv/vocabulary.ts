// Headings that several kinds of list share, as `keyword` spells them, the best first.

/** What Mitsubishi's tools call a device, in each of their languages. */
export const DEVICE_HEADINGS = [
  ...[
    "devicename",
    "device",
    "デバイス名",
    "デバイス",
    "软元件名",
    "软元件",
    "軟元件名",
    "軟元件",
    "元件名稱",
    "元件名",
    "元件",
  ],
  ...["디바이스명", "디바이스", "operand", "operandenname"],
];

/** The column of a GX Works3 label that holds its device. */
export const ASSIGN_HEADINGS = [
  ...[
    "assigndevicelabel",
    "割付けデバイスラベル",
    "割付デバイスラベル",
    "分配软元件标签",
    "分配軟元件標籤",
    "分配元件標籤",
  ],
  ...["할당디바이스라벨", "할당디바이스레이블"],
];

export const ADDRESS_HEADINGS = [
  ...["address", "addr", "plcaddress", "plcaddr", "plcdevice", "deviceaddress", "ioaddress", "register"],
  ...["adresse", "spsadresse", "dirección", "direccion", "indirizzo", "endereço", "adres", "адрес"],
  ...["アドレス", "plcアドレス", "地址", "plc地址", "位址", "주소", "어드레스"],
];

export const COMMENT_HEADINGS = [
  ...[
    "comment",
    "comments",
    "devicecomment",
    "comment1",
    "コメント",
    "デバイスコメント",
    "注释",
    "软元件注释",
    "註解",
    "注釋",
    "註釋",
  ],
  ...["코멘트", "주석", "설명문", "kommentar", "commentaire", "comentario", "commento", "комментарий"],
];

export const DESCRIPTION_HEADINGS = [
  ...[
    "description",
    "desc",
    "beschreibung",
    "bezeichnung",
    "descripción",
    "descripcion",
    "descrizione",
    "descrição",
  ],
  ...["описание", "説明", "内容", "说明", "描述", "說明", "內容", "설명", "내용"],
];

/** GX Works3 keeps a comment in each of these too, and any one of them may be the only one that is filled. */
export const FURTHER_COMMENT_HEADINGS = [
  ...["comment", "コメント", "注释", "註解", "코멘트"].flatMap((word) =>
    [2, 3, 4, 5].map((number) => `${word}${number}`),
  ),
  ...["english", "japanese日本語", "chinesesimplified简体中文", "korean한국어", "chinesetraditional繁體中文"],
  ...["germandeutsch", "italianitaliano", "japanese", "日本語", "简体中文", "繁體中文", "한국어"],
];

/** Every heading above a device's text, the best first. */
export const TEXT_HEADINGS = [...COMMENT_HEADINGS, ...DESCRIPTION_HEADINGS, ...FURTHER_COMMENT_HEADINGS];

export const LABEL_HEADINGS = ["labelname", "ラベル名", "标签名", "標籤名", "標籤名稱", "라벨명", "레이블명"];

export const TYPE_HEADINGS = [
  "datatype",
  "データ型",
  "数据类型",
  "數據類型",
  "資料類型",
  "데이터형",
  "데이터형식",
  "데이터타입",
  "datentyp",
];
