import { type Finding, isErrorFinding, type Place } from "./findings.ts";
import { printable } from "./input-error.ts";

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

function printPlace({ file, line, column }: Partial<Place>): string {
  return [file, line, column].filter((part) => part !== undefined).join(":");
}

function printFinding(finding: Finding): string {
  const { severity, message, rule, excerpt, cure, related = [] } = finding;
  const details = [
    ...(excerpt?.split("\n") ?? []),
    ...related.map((place) => `See also ${printPlace(place)}.`),
    cure,
  ];
  const heading = `${printPlace(finding) || "schema"}: ${severity}: ${message} (${rule})`;
  return `${heading}\n${details.map((line) => `  ${line}\n`).join("")}\n`;
}

/** Prints the findings, then what was done, and returns the exit code. */
export function report(findings: readonly Finding[], notes: readonly string[], json: boolean): number {
  const errors = findings.filter(isErrorFinding).length;
  const warnings = findings.length - errors;
  const summary =
    findings.length > 0 ? `${count(errors, "error")}, ${count(warnings, "warning")}.` : "No problems.";
  process.stdout.write(
    json
      ? `${JSON.stringify({ errors, warnings, findings }, null, 2)}\n`
      : printable(`${findings.map(printFinding).join("")}${[summary, ...notes].join(" ")}\n`),
  );
  return errors > 0 ? 1 : 0;
}
