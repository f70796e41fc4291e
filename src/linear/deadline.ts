/** Thrown from inside a solve when the time or the work given to it is used up. */
export class OutOfTime extends Error {}

/** On the clock of performance.now, and in the units of `countWork`. */
const meter = { deadline: Infinity, work: 0, mostWork: Infinity };

/** Runs `work`, in which any long solve throws OutOfTime once `time`, on the clock of performance.now, has passed. */
export function until<T>(time: number, work: () => T): T {
  const outer = meter.deadline;
  meter.deadline = Math.min(outer, time);
  try {
    return work();
  } finally {
    meter.deadline = outer;
  }
}

/** The same for an amount of counted work, which ends a search at the same place on every machine. */
export function within<T>(units: number, work: () => T): T {
  const outer = meter.mostWork;
  meter.mostWork = Math.min(outer, meter.work + units);
  try {
    return work();
  } finally {
    meter.mostWork = outer;
  }
}

/** A unit is one multiplication and addition through an index, as for an edge of a tape. It takes a few nanoseconds. */
export function countWork(units: number): void {
  meter.work += units;
}

export function isOutOfTime(): boolean {
  return meter.work > meter.mostWork || (meter.deadline < Infinity && performance.now() > meter.deadline);
}

export function checkDeadline(): void {
  if (isOutOfTime()) throw new OutOfTime();
}
