import type { Shape, VariableLayout } from "../problem/outline";
import type { Shaped } from "./result";

export function shaped(shape: Shape, values: ArrayLike<number>, offset = 0): Shaped {
  const slice = (from: number, length: number): number[] => {
    const entries: number[] = [];
    for (let i = 0; i < length; i++) entries.push(values[from + i]);
    return entries;
  };
  if (shape.length === 0) return values[offset];
  if (shape.length === 1) return slice(offset, shape[0]);
  return Array.from({ length: shape[0] }, (_, row) => slice(offset + row * shape[1], shape[1]));
}

export function solutionByName(variables: readonly VariableLayout[], point: ArrayLike<number>): Record<string, Shaped> {
  return Object.fromEntries(variables.map(({ name, shape, offset }) => [name, shaped(shape, point, offset)]));
}
