/** The items by key, both in the order in which they first occur. */
export function groupBy<Key, Item>(items: readonly Item[], key: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const peers = groups.get(key(item));
    if (peers) peers.push(item);
    else groups.set(key(item), [item]);
  }
  return groups;
}
