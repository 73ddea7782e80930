/** An `LRUCache`'s limit. Given `max`, it would set aside room for every entry at once: 4 MB for 100,000. */
export const upTo = (entries: number) => ({ maxSize: entries, sizeCalculation: () => 1 });
