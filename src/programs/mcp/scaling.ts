import type { SparseMatrix } from "../../linear/sparse";
import { filled, flags, integers, zeros } from "../../linear/vector";

/** The size to expect of each function, and of each unknown. */
export interface Scales {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
}

export interface SaddleScales extends Scales {
  /** Unknowns that balance one another, as quantities and prices do, are on sides 2k and 2k + 1. Any others are on 0. */
  readonly sides: Int32Array;
}

/** Sweeps towards the least-squares scales of Curtis and Reid (1972). A start needs only their orders of magnitude. */
const SWEEPS = 4;

export interface ScalingOptions {
  /** Sizes of the unknowns, for those that no constant reaches. Each list is for what the earlier ones leave. */
  readonly sizes?: readonly Float64Array[];
  readonly usesRow?: (row: number) => boolean;
  /** Whether a part that no datum reaches gets scales that merely fit together. If not they are NaN. */
  readonly complete?: boolean;
}

/** Calls `link` for each pair of scales whose quotient should be `ratio`. */
type Links = (link: (first: number, second: number, ratio: number) => void) => void;

/** Scales as the vertices of a graph whose edges suggest their quotients. In `logarithms`, NaN is a scale not yet known. */
class RatioGraph {
  readonly logarithms: Float64Array;
  /** Whether each vertex was reached in an odd number of edges. */
  readonly parities: Uint8Array;
  private readonly starts: Int32Array;
  private readonly neighbours: Int32Array;
  private readonly offsets: Float64Array;

  constructor(count: number, links: Links) {
    const starts = integers(count + 1);
    links((first, second) => {
      starts[first + 1]++;
      starts[second + 1]++;
    });
    for (let vertex = 0; vertex < count; vertex++) starts[vertex + 1] += starts[vertex];
    const next = starts.slice();
    const neighbours = integers(starts[count]);
    const offsets = zeros(neighbours.length);
    links((first, second, ratio) => {
      const logarithm = Math.log(Math.abs(ratio));
      neighbours[next[first]] = second;
      offsets[next[first]++] = logarithm;
      neighbours[next[second]] = first;
      offsets[next[second]++] = -logarithm;
    });
    this.logarithms = filled(count, Number.NaN);
    this.parities = flags(count);
    this.starts = starts;
    this.neighbours = neighbours;
    this.offsets = offsets;
  }

  /** From vertices with known logarithms, gives one to every new vertex that they reach. Returns all of them. */
  spread(seeds: number[]): number[] {
    const { starts, neighbours, logarithms } = this;
    const data = seeds.map((vertex) => logarithms[vertex]);
    const queue = seeds;
    for (let head = 0; head < queue.length; head++) {
      for (let edge = starts[queue[head]]; edge < starts[queue[head] + 1]; edge++) {
        const reached = neighbours[edge];
        if (!Number.isNaN(logarithms[reached])) continue;
        logarithms[reached] = this.consensus(reached, 0, 0);
        this.parities[reached] = this.parities[queue[head]] ^ 1;
        queue.push(reached);
      }
    }
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let k = 0; k < queue.length; k++)
        logarithms[queue[k]] = k < data.length ? this.consensus(queue[k], data[k], 1) : this.consensus(queue[k], 0, 0);
    }
    return queue;
  }

  /** The mean of what the vertex's neighbours suggest, and of `count` other suggestions with this `sum`. */
  private consensus(vertex: number, sum: number, count: number): number {
    const { starts, neighbours, offsets, logarithms } = this;
    for (let edge = starts[vertex], end = starts[vertex + 1]; edge < end; edge++) {
      const suggestion = logarithms[neighbours[edge]] + offsets[edge];
      if (Number.isNaN(suggestion)) continue;
      sum += suggestion;
      count++;
    }
    return sum / count;
  }
}

/**
 * Scales at which the terms of each row of matrix·z + constants are alike. They spread from the data, of which 0 and ∞
 * say nothing. So a change of any unknown's or function's unit changes its scale by just that factor.
 */
export function scalesFromData(
  { rowCount, starts, columns, values }: SparseMatrix,
  constants: Float64Array,
  { sizes = [], usesRow = () => true, complete = false }: ScalingOptions,
): Scales {
  const graph = new RatioGraph(2 * rowCount, (link) => {
    for (let row = 0; row < rowCount; row++) {
      if (!usesRow(row)) continue;
      for (let k = starts[row]; k < starts[row + 1]; k++)
        if (values[k] !== 0) link(row, rowCount + columns[k], values[k]);
      // The row of a lifted aggregate has an unwritten −1 on the diagonal.
      if (row >= constants.length) link(row, rowCount + row, 1);
    }
  });
  const { logarithms } = graph;
  const spreadFrom = (data: Float64Array, first: number): void => {
    const seeds: number[] = [];
    for (let i = 0; i < data.length; i++) {
      if (data[i] === 0 || !Number.isFinite(data[i]) || !Number.isNaN(logarithms[first + i])) continue;
      logarithms[first + i] = Math.log(Math.abs(data[i]));
      seeds.push(first + i);
    }
    graph.spread(seeds);
  };
  spreadFrom(constants, 0);
  for (const data of sizes) spreadFrom(data, rowCount);
  for (let vertex = 0; complete && vertex < logarithms.length; vertex++) {
    if (!Number.isNaN(logarithms[vertex])) continue;
    logarithms[vertex] = 0;
    graph.spread([vertex]);
  }
  return {
    rows: constants.map((_, i) => Math.exp(logarithms[i])),
    columns: constants.map((_, i) => Math.exp(logarithms[rowCount + i])),
  };
}

/**
 * Changes the rows' scales so that a price and the quantities that it balances have one product row·column, as if in one
 * currency. A saddle-point matrix is then skew in its scales, whatever each of its rows was multiplied by, which is what
 * makes its central path short. A price is an unknown that is missing from its own row.
 */
export function inOneCurrency(matrix: SparseMatrix, { rows, columns }: Scales): SaddleScales {
  const pairs = mirroredPairs(matrix, rows.length);
  const sides = integers(rows.length);
  if (pairs.length === 0) return { rows, columns, sides };
  const graph = new RatioGraph(rows.length, (link) => {
    for (let k = 0; k < pairs.length; k += 3) link(pairs[k], pairs[k + 1], pairs[k + 2]);
  });
  const { logarithms } = graph;
  const balanced = rows.slice();
  for (let seed = 0, blocks = 0; seed < rows.length; seed++) {
    if (!Number.isNaN(logarithms[seed])) continue;
    logarithms[seed] = 0;
    const block = graph.spread([seed]);
    if (block.length === 1) continue;
    blocks++;
    const level = block.reduce((sum, i) => sum + Math.log(rows[i] * columns[i]) - logarithms[i], 0) / block.length;
    for (const i of block) {
      balanced[i] = Math.exp(level + logarithms[i]) / columns[i];
      sides[i] = 2 * blocks + graph.parities[i];
    }
  }
  return { rows: balanced, columns, sides };
}

/** Triples i, j and Jᵢⱼ/Jⱼᵢ, for each price i and each j that both enters its row and has it in its own. */
function mirroredPairs({ starts, columns, values }: SparseMatrix, size: number): number[] {
  const isPrice = flags(size).fill(1);
  for (let row = 0; row < size; row++)
    for (let k = starts[row]; k < starts[row + 1]; k++) if (columns[k] === row && values[k] !== 0) isPrice[row] = 0;
  const inPriceRows = new Map<number, number>();
  for (let row = 0; row < size; row++) {
    for (let k = starts[row]; isPrice[row] && k < starts[row + 1]; k++)
      if (columns[k] < size && values[k] !== 0) inPriceRows.set(row * size + columns[k], values[k]);
  }
  const pairs: number[] = [];
  for (let row = 0; row < size && inPriceRows.size > 0; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const mirror = isPrice[columns[k]] && values[k] !== 0 ? inPriceRows.get(columns[k] * size + row) : undefined;
      if (mirror !== undefined) pairs.push(columns[k], row, mirror / values[k]);
    }
  }
  return pairs;
}
