import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Site } from '../support/site';

function promtool(input: string, ...args: string[]) {
  const { status, stdout, stderr, error } = spawnSync('promtool', args, { input, encoding: 'utf8' });
  if (error) throw new Error("promtool is missing; Debian's package prometheus has it");
  return { status, output: stdout + stderr };
}

it("gives metrics that pass Prometheus's own check, and has those that the docs alert on", async () => {
  const site = await Site.create({}, 'sqlite');
  const api = await site.spawn();
  expect(promtool(await api.read('/metrics'), 'check', 'metrics')).toEqual({ status: 0, output: '' });
  await api.createEvent();
  await api.get('/nothing');
  const text = await api.read('/metrics');
  expect(promtool(text, 'check', 'metrics')).toEqual({ status: 0, output: '' });

  const docs = readFileSync(join(__dirname, '../../docs/production.md'), 'utf8');
  const rules = /```yaml\n(groups:.*?)```/s.exec(docs)?.[1] ?? '';
  expect(promtool('', 'check', 'rules', site.write('rules.yml', rules))).toMatchObject({ status: 0 });
  const names = rules.match(/\b(coding_events|process|nodejs)_\w+/g) ?? [];
  expect(names.length).toBeGreaterThan(3);
  expect(names.filter((name) => !text.includes(name))).toEqual([]);
});
