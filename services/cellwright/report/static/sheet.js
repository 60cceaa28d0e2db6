// The page to sign, which opens the report. Its lists are cut, so that it always prints on one sheet.

import { counted, dataTable, html, number, percent, shortened, swatch } from "./dom.js";
import { hint } from "./layout.js";
import { machineLoads } from "./load.js";
import { briefMoves, renumberingText, reroutingText } from "./moves.js";
import { hasDueDates, hopelessCount, lateOrders } from "./orders.js";
import { isLawful, isToday, remarkTags } from "./plant.js";
import { assumptionList } from "./sheet-assumptions.js";
import { beforeAndAfter, smallPlans } from "./sheet-comparison.js";
import { keyFigures, momentText, spanText } from "./sheet-figures.js";
import { cutNote } from "./tables.js";
import { listed, sentences } from "./words.js";

/** @import { Child, Subject } from "./types.js" */
/** @import { Changes } from "./changes.js" */

const SHEET_ROWS = 8;

/** What signing agrees to. @param {Subject} subject @param {Changes} changes */
function proposal({ plant, design }, { isNewLayout, isRelayout, moved, added, onlyRegrouped }) {
  if (isToday(design)) return "Today's layout";
  const tasks = isRelayout
    ? [
        ...(moved ? [`move ${counted(moved, "machine")}`] : []),
        ...(added ? [`place ${counted(added, "new machine")}`] : []),
        ...(onlyRegrouped.length ? [`regroup ${counted(onlyRegrouped.length, "machine")}`] : []),
      ]
    : [];
  const task = isNewLayout
    ? `lay out ${counted(design.machines.length, "machine")} in ${counted(design.cells.length, "cell")}`
    : listed(tasks) || `run ${counted(plant.instance.products.length, "order")} to this plan`;
  return `Design ${design.id}: ${task}`;
}

/** @param {Subject} subject @param {string} title @param {Child[]} content */
function sheetPart({ level }, title, ...content) {
  return html("div", { class: "part" }, html(`h${level + 2}`, {}, title), content);
}

/** Printed, each takes one line. @param {Child[]} row */
function briefCells(row) {
  return row.map((cell) =>
    typeof cell === "string" && cell.length > 18 ? html("span", { class: "brief" }, cell) : cell,
  );
}

/** @param {string[]} headings @param {Child[][]} rows @param {number} most @param {string} where */
function shortTable(headings, rows, most, where) {
  return [
    dataTable(headings, rows.slice(0, most).map(briefCells)),
    rows.length > most && cutNote(`And ${number(rows.length - most)} more, under “${where}” after this page.`),
  ];
}

/** @param {Subject} subject @param {Changes} changes */
function whatToDo(subject, changes) {
  const { plant, design } = subject;
  if (changes.isRelayout) {
    const width = plant.hasMoveCosts ? 4 : 3;
    const headings = ["No.", "Machine", "Change", plant.withUnit("Cost", "currency")].slice(0, width);
    const rows = briefMoves(subject, changes).map((row) => row.slice(0, width));
    const list = rows.length
      ? shortTable(headings, rows, SHEET_ROWS, "Moves")
      : html("p", {}, listed(design.moved ?? [], 20));
    const remarks = sentences(renumberingText(changes), reroutingText(subject, changes));
    return sheetPart(subject, "What to move", list, hint(remarks));
  }
  if (changes.isNewLayout) {
    const rows = design.cells.map(({ cell, machines, parts }) => [
      [swatch(cell), cell],
      listed(machines, Math.max(...machines.map(({ length }) => length)) > 10 ? 2 : 6),
      parts.length,
    ]);
    return sheetPart(
      subject,
      "What goes together",
      shortTable(["Cell", "Machines", "Parts"], rows, SHEET_ROWS, "Tables"),
    );
  }
  const rows = machineLoads(design)
    .slice(0, SHEET_ROWS)
    .map(({ name, share }) => [name, [html("meter", { value: share, "aria-hidden": "true" }), percent(share)]]);
  return sheetPart(subject, "The busiest machines", dataTable(["Machine", "Open time taken"], rows.map(briefCells)));
}

/** @param {Subject} subject @param {Changes} changes */
function whatIsLate(subject, { isRelayout, isNewLayout }) {
  const { design } = subject;
  const late = lateOrders(design);
  if (late.length) {
    const isSchedule = !isRelayout && !isNewLayout;
    const most = isSchedule ? 12 : SHEET_ROWS;
    const rows = late.map(({ id, due = 0, late_by: time }, index) =>
      index < most ? [id, momentText(subject, due), html("span", { class: "late" }, spanText(subject, time))] : [],
    );
    const hopeless = hopelessCount(design);
    return sheetPart(
      subject,
      "Which orders are late",
      shortTable(["Order", "Due", "Late by"], rows, most, "Orders"),
      hopeless > 0 && hint(`${number(hopeless)} of them would be late in any plan.`),
      isSchedule && late[0].reason && hint(shortened(`${late[0].id} is the latest. ${late[0].reason}`, 260)),
    );
  }
  if (!hasDueDates(design)) {
    const last = Object.entries(design.completions).sort((one, other) => other[1] - one[1]);
    const rows = last.slice(0, 5).map(([id, time]) => [id, momentText(subject, time)]);
    const table = dataTable(["Order", subject.timeline.zone ? "Done by" : "Done after"], rows.map(briefCells));
    return sheetPart(
      subject,
      "The last orders to finish",
      table,
      hint("No due dates were given, so none can be late."),
    );
  }
  const margins = (design.orders ?? []).flatMap(({ id, due, finish }) =>
    due === undefined ? [] : [{ id, due, spare: due - finish }],
  );
  const rows = margins
    .sort((one, other) => one.spare - other.spare)
    .slice(0, 5)
    .map(({ id, due, spare }) => [id, momentText(subject, due), spanText(subject, Math.max(spare, 0))]);
  return sheetPart(subject, "No order is late", dataTable(["Closest orders", "Due", "To spare"], rows.map(briefCells)));
}

/** @param {Subject} subject */
function stopNotice({ design: { violations = [] } }) {
  return html(
    "div",
    { class: "stop" },
    html("strong", {}, `Not for signing: this design breaks ${counted(violations.length, "rule")}.`),
    " Its figures cannot be reached as it stands.",
    html(
      "ul",
      {},
      violations.slice(0, 2).map(({ message }) => html("li", {}, shortened(message, 130))),
    ),
  );
}

/** @param {Subject} subject */
function signature({ design }) {
  if (isToday(design))
    return html("p", { class: "unsigned" }, "This is the plant as it stands. There is nothing to sign.");
  if (!isLawful(design))
    return html("p", { class: "stop" }, "Do not sign. Mend the broken rules, which follow this page.");
  const lines = [`${design.id} approved by`, "Signature", "Date"];
  return html(
    "div",
    { class: "signature" },
    lines.map((label) => html("span", {}, label)),
  );
}

/** @param {Subject} subject @param {Changes} changes */
export function signingSheet(subject, changes) {
  const { plant, design, other, level } = subject;
  const figures = keyFigures(subject, changes).map(({ label, value, note, isBad }) =>
    html("div", { class: isBad && "bad" }, html("dt", {}, label), html("dd", {}, html("strong", {}, value), note)),
  );
  const key = sentences(
    "Colours are cells.",
    changes.moves.length && "A red arrow leads from a machine's place today to its new one.",
    plant.units.length && `Lengths are in ${plant.units.length}.`,
  );
  return [
    html(`h${level}`, {}, shortened(plant.instance.name || "Plant", 120)),
    html(`h${level + 1}`, { "aria-live": "polite" }, proposal(subject, changes), remarkTags(design)),
    !isLawful(design) && !isToday(design) && stopNotice(subject),
    html("dl", { class: "key-figures" }, figures),
    smallPlans(subject, changes),
    hint(key),
    other && beforeAndAfter(subject),
    html("div", { class: "lists" }, whatToDo(subject, changes), whatIsLate(subject, changes)),
    html("div", { class: "assumed" }, sheetPart(subject, "What was assumed", assumptionList(subject, changes))),
    signature(subject),
  ];
}
