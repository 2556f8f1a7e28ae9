/** Particles that are changed in place get a new list of columns, which tells that what was made of them is stale. */
interface Owner {
  readonly columns: object;
}

const caches = new WeakMap<Owner, Owner & { cache: Map<string, Promise<unknown>> }>();

function settledOrAborted(promise: Promise<unknown>, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      signal?.removeEventListener('abort', finish);
      resolve();
    };
    if (signal?.aborted) return finish();
    signal?.addEventListener('abort', finish);
    promise.then(finish, finish);
  });
}

/** Whether `onceFor` has a result, or is making one. */
export function isKept(owner: Owner, key: string): boolean {
  const kept = caches.get(owner);
  return kept?.columns === owner.columns && kept.cache.has(key);
}

/**
 * Shares one computation among all callers, for as long as `owner` lives. If it fails, as when its caller aborts, the
 * next one starts afresh.
 */
export async function onceFor<T>(
  owner: Owner,
  key: string,
  signal: AbortSignal | undefined,
  compute: () => Promise<T>,
): Promise<T> {
  const { columns } = owner;
  const kept = caches.get(owner);
  const cache = kept?.columns === columns ? kept.cache : new Map<string, Promise<unknown>>();
  caches.set(owner, { columns, cache });
  for (let running = cache.get(key); running; running = cache.get(key)) {
    await settledOrAborted(running, signal);
    signal?.throwIfAborted();
    if (cache.get(key) === running) return running as Promise<T>;
  }
  const result = compute().catch((error: unknown) => {
    cache.delete(key);
    throw error;
  });
  cache.set(key, result);
  return result;
}
