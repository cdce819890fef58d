import { standardRuleNames } from "../codegen/check-documents.ts";
import type { Request } from "./arguments.ts";
import type { Finding } from "./findings.ts";
import { InputError } from "./input-error.ts";

/** These say that the command could not do its job, so it must not pass. */
const FIXED_RULES = ["syntax", "client-limits", "stale-output"];

const OWN_RULES = [
  "clashing-spreads",
  "default-key",
  "fragment-arguments",
  "fragment-parameters",
  "id-beside-identity",
  "identity-type",
  "incremental-declared",
  "incremental-label",
  "incremental-root",
  "interface-identity",
  "interpolated-fragments",
  "known-scope",
  "no-auto-id",
  "no-documents",
  "no-unused-parameters",
  "no-wider-scope",
  "older-output",
  "same-identity-field",
  "schema-merge",
  "single-identity",
  "static-document",
  "tada-unmask",
  "type-policy",
  "unmatched-pattern",
  "valid-document",
  "valid-schema",
];

/** Refuses a `--rule` that would have no effect, or would make the output wrong. */
export function checkLevels({ levels, manifest }: Request): void {
  for (const [rule, level] of levels) {
    if (![...FIXED_RULES, ...OWN_RULES, ...standardRuleNames].includes(rule)) {
      throw new InputError(
        `--rule names "${rule}", which is not a rule.`,
        'Use the name in parentheses after a finding, such as "no-unused-variables".',
      );
    }
    if (level === "error") continue;
    if (FIXED_RULES.includes(rule)) {
      throw new InputError(
        `The rule "${rule}" cannot be lowered: it says that the command could not do its job.`,
        'Correct what it finds, or leave a file out with a pattern that starts with "!".',
      );
    }
    if (rule === "unique-fragment-names" && manifest) {
      throw new InputError(
        `The rule "${rule}" cannot be lowered with --manifest, which finds fragments by name.`,
        "Rename the fragments that it reports.",
      );
    }
  }
}

/** The findings as `--rule` and `--strict` weigh them. A rule's own level outranks `--strict`. */
export function withLevels(findings: readonly Finding[], { levels, strict }: Request): Finding[] {
  return findings.flatMap((finding) => {
    const level = levels.get(finding.rule) ?? (strict ? "error" : finding.severity);
    return level === "off" ? [] : { ...finding, severity: level };
  });
}
