// The move list: the machines that move, are new, or only change cell.

import { isCosted } from "./changes.js";
import { counted, html, number } from "./dom.js";
import { longTable } from "./tables.js";
import { listed, roughly, sentences } from "./words.js";

/** @import { Child, Move, Spot, Subject } from "./types.js" */
/** @import { Changes } from "./changes.js" */

/** @param {Spot} at */
function spotText(at) {
  return `x ${number(at.x)}, y ${number(at.y)}`;
}

/** @param {Move} move */
function moveLength({ from, to }) {
  return from ? Math.hypot(from.x - to.x, from.y - to.y) : 0;
}

/**
 * The sentence on operations that change machine, if there is a today.
 * @param {Subject} subject @param {Changes} changes
 */
export function reroutingText({ plant, result }, { rerouted }) {
  if (!result.baseline) return "";
  if (!rerouted) return "No operation changes machine.";
  const verb = rerouted === 1 ? "runs" : "run";
  return `${number(rerouted)} of ${counted(plant.operationCount, "operation")} ${verb} on another machine than in the plan found for today's layout.`;
}

/** The sentence on cells that only have another number, if there are any. @param {Changes} changes */
export function renumberingText({ renumbered }) {
  const pairs = renumbered.map(([from, to]) => `${from} is its ${to}`);
  return pairs.length ? `The design numbers cells otherwise: today's ${listed(pairs, 12)}.` : "";
}

/**
 * A row for each machine, in few words: number, machine, what to do, and cost.
 * @param {Subject} subject @param {Changes} changes
 */
export function briefMoves({ plant }, { moves, regrouped, onlyRegrouped }) {
  const joins = new Map(regrouped.map(({ machine, to }) => [machine, `joins cell ${to}`]));
  /** @param {Move} move */
  const task = (move) =>
    [
      move.new && "is new",
      moveLength(move) > 1e-6 &&
        `moves ${plant.amount(Math.round(10 * moveLength(move)) / 10 || moveLength(move), "length", roughly)}`,
      move.turned && !move.new && "turns",
      joins.get(move.machine),
    ]
      .filter(Boolean)
      .join(", ");
  return [
    ...moves.map((move, index) => [
      String(index + 1),
      move.machine,
      task(move),
      isCosted(plant, move) ? move.cost : "not given",
    ]),
    ...onlyRegrouped.map(({ machine }) => ["", machine, `stays, ${joins.get(machine)}`, 0]),
  ];
}

/** @param {Subject} subject @param {Changes} changes */
export function moveTable(subject, changes) {
  const [{ plant }, { moves, moved, regrouped, onlyRegrouped, cost, uncosted }] = [subject, changes];
  const cells = new Map(regrouped.map(({ machine, from, to }) => [machine, `leaves ${from}, joins ${to}`]));
  /** @param {string} machine @param {Child} price */
  const ending = (machine, price) => [
    ...(cells.size ? [cells.get(machine)] : []),
    ...(plant.hasMoveCosts ? [price] : []),
  ];
  const rows = [
    ...moves.map((move, index) => [
      index + 1,
      move.machine,
      move.from ? spotText(move.from) : "new",
      move.from && moveLength(move) < 1e-6 ? "the same place" : spotText(move.to),
      move.turned ? "turned" : "",
      ...ending(move.machine, isCosted(plant, move) ? move.cost : "not given"),
    ]),
    ...onlyRegrouped.map(({ machine }) => ["", machine, "stays where it is", "", "", ...ending(machine, 0)]),
  ];
  const headings = [
    ...["No.", "Machine", plant.withUnit("From", "length"), plant.withUnit("To", "length"), "Turned"],
    ...(cells.size ? ["Cell"] : []),
    ...(plant.hasMoveCosts ? [plant.withUnit("Cost", "currency")] : []),
  ];
  const price =
    uncosted.length < moved ? `, for ${uncosted.length ? "at least " : ""}${plant.amount(cost, "currency")}` : "";
  const summary = sentences(
    moved ? `${counted(moved, "machine")} to move or turn${price}.` : "No machine moves.",
    onlyRegrouped.length && `${counted(onlyRegrouped.length, "machine")} to leave in place and give to another cell.`,
    reroutingText(subject, changes),
    moves.length && "The numbers are those on the floor plan, and a place is the machine's centre.",
    renumberingText(changes),
  );
  return [
    html("p", {}, summary),
    rows.length > 0 && html("div", { class: "moves" }, longTable("Move list", headings, rows, 2000)),
  ];
}
