import { startCommunity } from '../mail/community';
import { leavePathOf, unsubscribePathOf } from '../mail/mail-server';
import { openPage } from './chromium';

it('gives up a seat and stops mail by the buttons behind the links of a mail', async () => {
  const { api, mail, person, meetup } = await startCommunity();
  const { links } = await meetup([]);
  const ann = await person('ann');
  const got = await mail.next('ann', () => ann.post(links.members));
  const { page, errors } = await openPage();

  await page.goto(api.url + leavePathOf(got));
  await page.getByRole('button', { name: 'Give up my seat' }).click();
  await page.getByText('You have left this event.').waitFor();
  await page.goto(api.url + unsubscribePathOf(got));
  await page.getByRole('button', { name: 'Stop mail about events' }).click();
  await page.getByText('You will get no more mail').waitFor();

  expect([(await api.read(links.self)).going, (await ann.read('/api/me')).mail]).toEqual([0, false]);
  // Chromium asks for an icon, which the API does not have.
  expect(errors.filter((error) => !/favicon|404/.test(error))).toEqual([]);
});
