import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Every } from '../../src/core';
import { createContext } from '../../src/create-app';
import { appWith } from '../nest/with-module';
import { Site } from '../support/site';
import { eventually } from '../support/waiting';

function appWithJob(ms: number, work: (signal: AbortSignal) => unknown) {
  @Injectable()
  class Job {
    @Every(ms)
    run(signal: AbortSignal) {
      return work(signal);
    }
  }
  return appWith({ providers: [Job] });
}

it('runs on one instance at a time, also after a failure, and moves on when that instance stops', async () => {
  let [running, mostAtOnce, runs] = [0, 0, 0];
  const root = appWithJob(5, async () => {
    mostAtOnce = Math.max(mostAtOnce, ++running);
    await sleep(15);
    running--;
    if (++runs === 1) throw new Error('the first run fails');
  });
  const site = await Site.create({ LOG_LEVEL: 'silent' });
  const first = await site.start({}, {}, root);
  await site.start({}, {}, root);
  const runsBefore = runs;
  await eventually(async () => runs > runsBefore + 8);
  await first.stop();
  const runsOfBoth = runs;
  await eventually(async () => runs > runsOfBoth + 2);
  expect(mostAtOnce).toBe(1);
});

it('keeps its interval across instances, unless a wrong clock has left the next run far away', async () => {
  let runs = 0;
  const root = appWithJob(3_600_000, () => runs++);
  const site = await Site.create();
  const first = await site.start({}, {}, root);
  await eventually(async () => runs === 1);
  await first.stop();
  await (await site.start({}, {}, root)).stop();
  expect(runs).toBe(1);

  await site.sql(`UPDATE follower_state SET leased_until = ${Date.now() + 365 * 86_400_000}`);
  await site.start({}, {}, root);
  await eventually(async () => runs === 2);
});

it('never runs in a command, and tells a long run that the service stops', async () => {
  const signals: AbortSignal[] = [];
  const root = appWithJob(1, (signal) => (signals.push(signal), sleep(60_000, undefined, { signal })));
  const site = await Site.create();
  const command = await createContext({ cwd: site.folder, env: site.env }, root);
  await sleep(50);
  await command.close();
  expect(signals).toEqual([]);

  const api = await site.start({}, {}, root);
  await eventually(async () => signals.length === 1);
  await api.stop();
  expect(signals.map(({ aborted }) => aborted)).toEqual([true]);
});

it.each([0, -1, NaN])('refuses the interval %d', (ms) => {
  expect(() => Every(ms)).toThrow('positive number of milliseconds');
});
