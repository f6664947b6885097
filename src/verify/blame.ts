/** Names the rule behind a divergence. */
import type { Bench } from "./lockstep/bench.js";
import type { Explanation } from "./lockstep/explain.js";
import type { Failure } from "./lockstep/run.js";
import { findingOf, type Finding } from "./proof/findings.js";
import type { Proof } from "./proof/proof.js";

/** The bundles for which a double write can be forwarded otherwise than it is stored. */
const FORWARDED = 3;

function causeOf(
  { timed, handled }: Explanation,
  doubt: Finding | undefined,
): [Finding["rule"], string] {
  if (handled)
    return [
      "mid-bundle-trap",
      `a handler (${handled}) meets the bundle half done, or more often, at a narrow width`,
    ];
  if (timed) return ["timing", `a load reads ${timed}, which depends on the width or on time`];
  if (doubt?.rule === "code-store") return [doubt.rule, "a store has changed the code"];
  if (doubt) return ["memory-hazard", "a store and a later access reach the same bytes"];
  return ["divergence", "the runs part"];
}

/** The violation of the proof that explains it, or else a new one. */
export function blame(
  bench: Bench,
  proof: Proof,
  failure: Failure,
  explanation: Explanation,
): Finding {
  const { number, address, effect, timed, handled } = explanation;
  // What only the final state shows may come from any bundle of the run.
  const suspects = new Set(
    bench.reference.addresses.slice(effect ? Math.max(0, number - FORWARDED) : 0, number),
  );
  const here = proof.violations.filter((own) => own.address === address);
  const known =
    here.find(({ syllable }) => syllable === explanation.syllable) ??
    here.at(0) ??
    proof.violations.find(
      (own) => !timed && !handled && own.rule === "double-write" && suspects.has(own.address),
    );
  if (known) return known;
  const doubt = proof.unproved.find(
    (own) => own.address === address && ["may-alias", "code-store"].includes(own.rule),
  );
  const [rule, cause] = causeOf(explanation, doubt);
  const problem = `${cause}: ${effect ?? failure.difference}`;
  return findingOf(bench.image, {
    rule,
    address,
    syllable: doubt?.syllable ?? explanation.syllable ?? address,
    problem,
  });
}
