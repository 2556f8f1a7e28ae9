import { availableParallelism } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import t from 'tap';
import { runTasks } from '../../dist/threads/pool.js';

const module = new URL('../support/failing-tasks.js', import.meta.url);

t.test("a task's own error reaches the caller, and the pool goes on", async (t) => {
  for (const threads of [1, 2]) {
    await t.rejects(
      runTasks({ module, handler: 'throwing', count: 10 }, { threads }),
      new RangeError('task 3 went wrong'),
    );
  }
  await t.rejects(runTasks({ module, handler: 'exiting', count: 10 }, { threads: 2 }), /exited/);
  const counts = new Int32Array(new SharedArrayBuffer(400));
  await runTasks({ module, handler: 'counting', input: counts, count: 100 }, { threads: 2 });
  t.ok(
    counts.every((count) => count === 1),
    'every task is done once',
  );
});

t.test('where the calling thread helps, every task is still done once, and its errors still arrive', async (t) => {
  const threading = { threads: Math.max(2, availableParallelism()) };
  for (const milliseconds of [0, 20]) {
    const joinAfter = setTimeout(milliseconds);
    const counts = new Int32Array(new SharedArrayBuffer(400));
    await runTasks({ module, handler: 'counting', input: counts, count: 100, joinAfter }, threading);
    t.same([...new Set(counts)], [1]);
    await t.rejects(runTasks({ module, handler: 'throwing', count: 10, joinAfter }, threading), /task 3 went wrong/);
  }
});
