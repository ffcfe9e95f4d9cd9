import { type Group, startGroup } from './group';

let group: Group;
let admin: Group['admin'];
beforeAll(async () => {
  group = await startGroup();
});
beforeEach(async () => {
  admin = await group.person('admin');
});

const TYPED = { day: '2131-01-09', description: '\nOne "<b>"\n\nTwo' };
const titled = (title: string) => group.api.read(`/api/events?q=${title}`);

describe('a form that is sent after the session has ended', () => {
  it('keeps what was typed, and can be sent again after signing in', async () => {
    await admin.open('/manage/new');
    const session = admin.cookies.get('events_session') as string;
    admin.cookies.clear();
    await admin.press('Publish', { ...TYPED, title: 'Belated' });
    expect([admin.status, admin.headers['cache-control']]).toEqual([403, 'private, no-store']);
    expect(admin.text).toMatch(/no longer signed in.*Belated One "<b>" Two/);
    expect(admin.page.querySelector('main a[target=_blank]')?.getAttribute('href')).toBe('/sign-in');
    await admin.press('Send it again');
    expect(await titled('Belated')).toEqual([]);

    admin.cookies.set('events_session', session);
    const again = admin.submission('Send it again');
    await admin.open(...again);
    await admin.open(...again);
    expect(await titled('Belated')).toMatchObject([{ description: TYPED.description }]);
  });

  it('is not offered again if it came from another site', async () => {
    const { status, text } = await group
      .visitor()
      .request('/manage/new', { formId: '1', title: 'Planted' }, { origin: 'https://example.net' });
    expect(status).toBe(403);
    expect(text).not.toMatch(/Planted|<form/);
  });

  it('leads to the sign-in page if it was only a button', async () => {
    const { page } = await group.meetup();
    const { path } = await group.visitor().open(`${page}/leave`, { formId: '1' });
    expect(path).toBe(`/sign-in?next=${encodeURIComponent(page)}`);
  });
});

describe('the preview of a new event', () => {
  it('leaves no draft behind when the organiser goes back and publishes', async () => {
    await (await admin.open('/manage/new')).press('Preview', { ...TYPED, title: 'Returned' });
    expect(admin.textsOf('h1')).toEqual(['Returned']);
    await (await admin.open('/manage/new')).press('Publish', { ...TYPED, title: 'Returned' });
    expect(await titled('Returned')).toHaveLength(1);
    expect(await admin.api.read('/api/drafts')).toEqual([]);
  });

  it('leads back to the form as it was typed, and publishes all of it', async () => {
    await (await admin.open('/manage/new')).press('Add a question', { ...TYPED, title: 'Previewed' });
    await admin.press('Preview', { 'questions.0.label': 'Size', 'questions.0.required': true });
    expect(admin.text).toMatch(/not saved yet.*Size/);
    expect((await admin.press('Edit')).values).toMatchObject({ title: 'Previewed', day: TYPED.day });
    await (await admin.press('Preview')).press('Publish');
    const [event] = await titled('Previewed');
    expect(event.description).toBe(TYPED.description);
    const { questions } = await admin.api.read(`${event.links.self}/signup`);
    expect(questions).toMatchObject([{ label: 'Size', required: true }]);
  });

  it('shows an empty form, and can save it as a draft', async () => {
    await (await admin.open('/manage/new')).press('Preview');
    expect(admin.textsOf('h1')).toEqual(['Untitled']);
    await admin.press('Save as a draft');
    expect(await admin.api.read('/api/drafts')).toHaveLength(1);
  });
});

it('publishes a draft from the form that Back returns to after a preview', async () => {
  const { body: draft } = await admin.api.post('/api/drafts', { title: 'Rough' });
  await admin.open(`/manage/drafts/${draft.id}`);
  const publish = admin.submission('Publish', { ...TYPED, title: 'Polished' });
  await admin.press('Preview', { ...TYPED, title: 'Polished' });
  expect((await admin.open(...publish)).text).toContain('It is published');
});

it.each(['Food, drink', '"Quoted"', '12", 7"', '5" disks'])(
  'keeps the tag %s when another is added',
  async (tag) => {
    const event = await group.meetup({ tags: [tag, 'Go'] });
    await admin.open(`${event.page}/edit`);
    await admin.press('Save changes', { tags: `${admin.values.tags}, New, "Q, A" ,` });
    const { tags } = await group.api.read(event.links.self);
    expect(tags.sort()).toEqual([tag, 'Go', 'New', 'Q, A'].sort());
  },
);

it('does not let an admin suspend themself, which would only cost them their seats', async () => {
  const path = `/manage/people/${admin.id}`;
  expect((await admin.open('/manage/people')).html).not.toContain(`${path}/suspend`);
  expect((await admin.open(`${path}/suspend`)).text).toContain('You cannot suspend yourself');
  for (const action of ['suspend', 'standing']) {
    await admin.open(`${path}/${action}`, { standing: 'suspended' });
    expect(admin.text).toContain('You cannot suspend yourself');
    expect((await admin.api.read(`/api/people/${admin.id}`)).standing).toBe('ordinary');
  }
});
