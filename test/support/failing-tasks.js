// Task handlers for the tests of the pool.
export const counting = (counts) => (task) => Atomics.add(counts, task, 1);

export const throwing = () => (task) => {
  if (task === 3) throw new RangeError('task 3 went wrong');
};

export const exiting = () => () => process.exit(1);

/** Makes this thread fill its heap when it next asks for a task of another job. */
export const dooming = () => () => {
  const { add } = Atomics;
  let calls = 0;
  Atomics.add = (...given) => {
    for (const hoard = []; ++calls > 1;) hoard.push(Array(10_000).fill(calls));
    return add(...given);
  };
};
