import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

function runSteps(script: string) {
  const whole = `set -euo pipefail; source .ci/steps.sh; ${script}; gather; echo reached`;
  const { status, stdout } = spawnSync('bash', ['-c', whole], {
    cwd: join(__dirname, '../..'),
    encoding: 'utf8',
  });
  return { status, stdout };
}

it('keeps the output of steps apart', () => {
  const { status, stdout } = runSteps(
    'say() { echo $1; sleep 0.1; echo $1; }; lane step A say a; lane step B say b',
  );
  expect(status).toBe(0);
  for (const part of [/== A: passed.*\na\na\n/, /== B: passed.*\nb\nb\n/, /reached/])
    expect(stdout).toMatch(part);
});

it.each([
  ['a step fails', 'lane step A false; lane step B true'],
  ['a step fails before a good one', 'two() { step A false; step B true; }; lane two'],
  ['a function fails halfway', 'half() { false; true; }; lane step A half'],
  ['a lane within a lane fails', 'outer() { lane step A false; gather; }; lane step B true; lane outer'],
  ['a lane breaks off between its steps', 'broken() { step A true; false; }; lane broken'],
])('fails the run when %s', (_what, script) => {
  expect(runSteps(script)).toEqual({ status: 1, stdout: expect.not.stringContaining('reached') });
});
