import type { Page } from 'playwright-core';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn, tokenFor } from '../support/tokens';
import { openPage } from './chromium';

/** Presses "Try it out" and "Execute" with the examples as they stand, and gives the status that the page shows. */
async function tryOut(page: Page, operationId: string) {
  const block = page.locator(`.opblock[id$="-${operationId}"]`);
  await block.locator('.opblock-summary-control').click();
  await block.getByRole('button', { name: 'Try it out' }).click();
  await block.getByRole('button', { name: 'Execute' }).click();
  const status = await block.locator('.live-responses-table tbody .response-col_status').innerText();
  await block.locator('.opblock-summary-control').click();
  return status;
}

it('runs the examples from "Try it out", from local files alone and with no console error', async () => {
  const api = await (await Site.create()).spawn();
  const { page, errors } = await openPage();
  const origins = new Set();
  page.on('request', (request) => origins.add(new URL(request.url()).origin));
  await page.goto(api.url);

  expect(await tryOut(page, 'Events_create')).toBe('201');
  expect(await api.read('/api/events')).toMatchObject([{ title: 'Halloween Hackathon!' }]);
  for (const operation of [
    'Events_list',
    'Events_findOne',
    'Events_update',
    'Events_replace',
    'EventFiles_feed',
    'Imports_import',
  ])
    expect([operation, await tryOut(page, operation)]).toEqual([operation, '200']);
  expect(await tryOut(page, 'Tags_create')).toBe('201');
  expect(await tryOut(page, 'Events_remove')).toBe('204');
  expect(await api.read('/api/events')).toMatchObject([{ title: 'Rust for Beginners' }]);
  expect(errors).toEqual([]);
  expect([...origins]).toEqual([api.url]);
});

it('sends the token from "Authorize"', async () => {
  const api = await (await Site.create({ AUTH_SECRET })).spawn();
  const { page, errors } = await openPage();
  await page.goto(api.url);
  await page.getByRole('button', { name: 'Authorize', exact: true }).click();
  await page.locator('.modal-ux input').fill(await tokenFor('sam'));
  await page.getByRole('button', { name: 'Apply credentials' }).click();
  await page.locator('.modal-ux .btn-done').click();

  expect(await tryOut(page, 'Events_create')).toBe('201');
  expect(await (await signIn(api, 'sam')).read('/api/me/events')).toHaveLength(1);
  expect(errors).toEqual([]);
});
