import type { ComponentChildren, VNode } from 'preact';
import { useVisit } from '../http/visit';
import { Page, type Parent, Tabs } from '../views/layout';

const SECTIONS = [
  ['Events', '/manage'],
  ['People', '/manage/people'],
  ['Calendars', '/manage/calendars'],
] as const;

/** The frame of the overviews. Only admins have more than one. */
export function ManageLayout({
  section,
  action,
  children,
}: Parent & { section: (typeof SECTIONS)[number][0]; action?: ComponentChildren }): VNode {
  const { isAdmin } = useVisit().signedIn;
  return (
    <Page title={`Manage ${section.toLowerCase()}`} lang="en">
      <div class="stack">
        <div class="row spread">
          <h1>Manage</h1>
          {action}
        </div>
        {isAdmin && <Tabs label="Manage" tabs={SECTIONS.map(([name, to]) => [name, to, name === section])} />}
      </div>
      {children}
    </Page>
  );
}
