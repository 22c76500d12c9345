// Holds what the user has chosen, and keeps the workers and the view in step with it.
import { type Field, literal, selectorCode } from "../../src/inspect/index.ts";
import { columnsOf, keepColumns } from "./columns.ts";
import {
  type Extracted,
  type ExtractJob,
  type Input,
  Runner,
  type Surveyed,
  type SurveyJob,
  type Update,
} from "./jobs.ts";
import * as view from "./view.ts";

/** How many of a record's fields are chosen at first. */
const FIRST_COLUMNS = 12;

/** One reading of one file. */
interface Session extends Input {
  surveyed?: Surveyed;
  extracted?: Extracted;
  /** The user's choice, in place of the likely record. */
  record?: string;
  /** The user's choices among that record's fields, by path. */
  ticks: Map<string, boolean>;
  /** That of the selector whose rows are shown. */
  code?: string;
}

const { byId } = view;
const picker = byId<HTMLInputElement>("file");
const lenient = byId<HTMLInputElement>("lenient");
const latest = byId<HTMLInputElement>("latest");
const copy = byId<HTMLButtonElement>("copy");

const showError = (message: string): void => view.showNote("error", message);
const surveyor = new Runner<SurveyJob, Surveyed>(onSurveyed, showError);
const extractor = new Runner<ExtractJob, Extracted>(onExtracted, showError);
let session: Session;

function open(file: File): void {
  session = { file, lenient: lenient.checked, ticks: new Map() };
  document.body.classList.add("open");
  view.showNote("file-name", file.name);
  view.showNote("file-size", view.formatBytes(file.size));
  view.showNote("unlisted", "");
  showError("");
  view.showProgress("survey", file.size);
  surveyor.start({ kind: "survey", file, lenient: session.lenient });
  applyChoices();
}

function onSurveyed(update: Update<Surveyed>): void {
  const { found, error } = update;
  session.surveyed = found;
  view.showProgress("survey", session.file.size, update);
  if (found.unlisted > 0) view.showNote("unlisted", "The list is full, so later paths are left out.");
  if (error) showError(error);
  applyChoices();
}

function onExtracted(update: Update<Extracted>): void {
  session.extracted = update.found;
  view.showProgress("extract", session.file.size, update);
  if (update.error) showError(update.error);
  showExtracted();
}

function showExtracted(): void {
  const { count = 0, first = [], latest: last = [], skipped, whySkipped } = session.extracted ?? {};
  view.showNote("count", view.formatCount(count, "record"));
  view.showNote("skipped", skipped ? `${view.formatCount(skipped, "record")} skipped. The first: ${whySkipped}` : "");
  view.showRows(latest.checked ? last : first);
  if (latest.checked) byId("table").scrollTop = byId("table").scrollHeight;
}

/** The rows start over whenever the selector changes: by a choice, or as the survey learns that a field is optional. */
function applyChoices(): void {
  const { file, lenient, surveyed, ticks } = session;
  const paths = surveyed?.paths ?? [];
  const record =
    paths.find(({ path }) => path === session.record) ?? paths.find(({ path }) => path === surveyed?.likelyRecord);
  const columns = columnsOf(record?.fields ?? []);
  const chosen = columns.filter(({ path }, n) => ticks.get(path) ?? n < FIRST_COLUMNS);
  const fields = keepColumns(record?.fields ?? [], chosen);
  view.showPaths(paths, record?.path);
  view.showFields(columns, chosen);

  const code = record ? programCode(record.path, fields) : "";
  if (code === session.code) return;
  session.code = code;
  session.extracted = undefined;
  copy.disabled = !record;
  copy.textContent = "Copy";
  view.showCode(code);
  view.showHeadings(chosen);
  view.showProgress("extract", file.size);
  showExtracted();
  if (record) extractor.start({ kind: "extract", file, lenient, path: record.path, fields });
  else extractor.stop();
}

function programCode(path: string, fields: Field[]): string {
  const imports: Record<string, string[]> = { "node:fs": ["createReadStream"] };
  if (session.lenient) imports["xmlsift/lenient"] = ["lenient"];
  const options = session.lenient ? ["parser: lenient()"] : [];
  const setUp = [`const file = createReadStream(${literal(session.file.name)});`];
  return selectorCode(path, fields, { source: "file", imports, setUp, options });
}

byId("paths").onchange = ({ target }) => {
  session.record = (target as HTMLInputElement).value;
  session.ticks.clear();
  applyChoices();
};
byId("fields").onchange = ({ target }) => {
  const { value, checked } = target as HTMLInputElement;
  session.record ??= session.surveyed?.likelyRecord;
  session.ticks.set(value, checked);
  applyChoices();
};
byId("which-rows").onchange = () => {
  byId("table").scrollTop = 0;
  showExtracted();
};
lenient.onchange = () => open(session.file);

copy.onclick = async () => {
  try {
    await navigator.clipboard.writeText(session.code ?? "");
    copy.textContent = "Copied";
  } catch {
    getSelection()?.selectAllChildren(byId("code"));
    copy.textContent = "Selected: copy it by hand";
  }
};

for (const id of ["choose", "choose-another"]) byId(id).onclick = () => picker.click();
picker.onchange = () => {
  if (picker.files?.[0]) open(picker.files[0]);
  // Otherwise the same file could not be chosen again after it has changed.
  picker.value = "";
};
byId("sample").onclick = async () => {
  const response = await fetch("../example/contacts.xml");
  open(new File([await response.blob()], "contacts.xml"));
};

document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  const file = event.dataTransfer?.files[0];
  if (file) open(file);
};
