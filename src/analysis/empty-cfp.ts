import { norm, unitOf } from "../linear/vector";
import type { Problem } from "../problem/problem";
import type { GlobalSolution } from "../programs/global";
import { DENSE_UNKNOWNS } from "../programs/program";
import type { Certificate } from "../source/diagnostic";
import { geometryOf } from "../subproblems/geometry";
import { searchViolation } from "../subproblems/searches";
import { Cuts } from "./certificate";
import type { SearchBudget } from "./search-budget";

/** The search for y keeps to a ball this many times as large as the points seen, since its supremum may be infinite. */
const REACH = 30;

/** Cutting planes: find the point deepest in the level sets so far, add the one that it violates most, and repeat. */
export function findCertificate(problem: Problem, budget: SearchBudget): Certificate | null {
  const geometry = geometryOf(problem);
  const { anchor } = geometry;
  if (!anchor || problem.dimension >= DENSE_UNKNOWNS) return null;
  const diligence = { samples: budget.samples, restarts: 2, cells: budget.cells };
  const cuts = new Cuts(problem);
  const radius = REACH * unitOf(norm(anchor));
  let x = anchor;
  let previous: GlobalSolution | null = null;
  let unbounded = false;
  for (let round = 0; round < budget.rounds + problem.dimension && !budget.expired; round++) {
    let found: GlobalSolution | null = unbounded ? null : searchViolation(problem, x, {}, diligence, previous);
    if (found?.status !== "found") {
      found = searchViolation(
        problem,
        x,
        { radius: Math.max(radius, 2 * norm(x)) },
        diligence,
        unbounded ? previous : null,
      );
      unbounded = true;
    }
    if (found.status !== "found" || !(found.value < 0) || !cuts.add(found.point, x)) return null;
    previous = found;
    // After the few far witnesses that read best, samples fill in what the searches would take many rounds to find.
    if (round === 3) for (const sample of geometry.samples(budget.samples)) cuts.add(sample, x);
    const centre = cuts.centre(x);
    if (!centre || centre.certificate) return centre?.certificate ?? null;
    x = centre.x;
  }
  return null;
}
