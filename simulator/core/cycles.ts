/** Some cycle of a directed graph, in order. `next` gives the vertices that one leads to. */
export function findCycle<Vertex>(
  vertices: Iterable<Vertex>,
  next: (vertex: Vertex) => Vertex[],
): Vertex[] | undefined {
  const unexplored = new Map<Vertex, Vertex[]>();
  for (const start of vertices) {
    const [path, onPath] = [[start], new Set([start])];
    while (path.length > 0) {
      const vertex = path.at(-1)!;
      if (!unexplored.has(vertex)) unexplored.set(vertex, next(vertex));
      const following = unexplored.get(vertex)!.pop();
      if (following === undefined) {
        onPath.delete(path.pop()!);
      } else if (onPath.has(following)) {
        return path.slice(path.indexOf(following));
      } else {
        path.push(following);
        onPath.add(following);
      }
    }
  }
  return undefined;
}
