import type { AnchorHTMLAttributes, ComponentChildren, VNode } from 'preact';
import { pathWith } from '../http/paths';
import { useVisit } from '../http/visit';
import { Icon, type IconName } from './icon';

const FAVICON = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><rect width="8" height="8" rx="2" fill="#5b3fd6"/><circle cx="5" cy="3" r="1.4" fill="#fff"/></svg>',
)}`;

export interface Parent {
  children?: ComponentChildren;
}

interface PageProps extends Parent {
  /** Comes before the group's name in the browser's tab. */
  title?: string;
  /** The canonical path of a page that search engines may list. */
  path?: string;
  head?: ComponentChildren;
  width?: 'narrow' | 'medium';
  /** The language of the content, where it is not that of `LOCALE`. */
  lang?: string;
}

export function Document({ title, path, head, children }: PageProps): VNode {
  const visit = useVisit();
  const { name, wording, basePath, stylesPath } = visit.site;
  return (
    <html lang={wording.locale}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title ? `${title} · ${name}` : name}</title>
        <link rel="stylesheet" href={basePath + stylesPath} />
        <link rel="icon" href={FAVICON} />
        {path ? <link rel="canonical" href={visit.urlOf(path)} /> : <meta name="robots" content="noindex" />}
        {head}
      </head>
      {children}
    </html>
  );
}

export function Page({ children, width, lang, ...document }: PageProps): VNode {
  const { site, say, caller, notice } = useVisit();
  const next = document.path === '/' ? undefined : document.path;
  return (
    <Document {...document}>
      <body>
        <a class="skip" href="#content">
          {say.skipToContent()}
        </a>
        <header class="top">
          <Link to="/" class="brand">
            {site.name}
          </Link>
          <nav aria-label={say.mainMenu()}>
            <Link to="/" class="home">
              {say.events()}
            </Link>
            {site.about !== undefined && <Link to="/about">{say.about()}</Link>}
            {caller?.mayCreate && <Link to="/manage">{say.manage()}</Link>}
            {caller && <Link to="/me">{say.myPage()}</Link>}
            {!caller && site.canSignIn && <Link to={pathWith('/sign-in', { next })}>{say.signIn()}</Link>}
          </nav>
        </header>
        <main id="content" class={`loose ${width ?? ''}`} lang={lang}>
          {notice && (
            <p class="notice" role="status">
              {notice}
            </p>
          )}
          {children}
        </main>
        <footer class="bottom">
          <span>{site.name}</span>
          <span class="row spread">
            <Link to="/api/events.ics">{say.calendarFile()}</Link>
            <Link to="/api/events.rss">{say.rssFeed()}</Link>
          </span>
        </footer>
      </body>
    </Document>
  );
}

/** A link to a path of this service. */
export function Link({ to, ...attributes }: { to: string } & AnchorHTMLAttributes): VNode {
  return <a href={useVisit().site.basePath + to} {...attributes} />;
}

/** A link to an address that a user gave. Preact does not check `href`, so any other scheme is left out here. */
export function OutsideLink({ url, ...attributes }: { url: string } & AnchorHTMLAttributes): VNode {
  return <a href={webAddress(url)} rel="nofollow ugc noreferrer" {...attributes} />;
}

export function webAddress(url: string | null | undefined): string | undefined {
  const parsed = url && URL.canParse(url) ? new URL(url) : undefined;
  return parsed && /^https?:$/.test(parsed.protocol) ? parsed.href : undefined;
}

export function Tabs({
  label,
  tabs,
}: {
  label: string;
  tabs: [name: string, to: string, isCurrent: boolean][];
}): VNode {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map(([name, to, isCurrent]) => (
        <Link to={to} aria-current={isCurrent ? 'page' : undefined}>
          {name}
        </Link>
      ))}
    </nav>
  );
}

/** Stands in for a list with nothing in it, and says what to do next. */
export function Empty({
  icon,
  heading,
  advice,
  children,
}: Parent & { icon: IconName; heading: VNode | string; advice?: string }): VNode {
  return (
    <div class="empty stack">
      <Icon name={icon} />
      <div class="tight">
        {typeof heading === 'string' ? <strong>{heading}</strong> : heading}
        {advice && <p class="muted">{advice}</p>}
      </div>
      {children}
    </div>
  );
}

export function Card({ heading, children }: Parent & { heading: string }): VNode {
  return (
    <section class="card stack">
      <h2>{heading}</h2>
      {children}
    </section>
  );
}

export function Facts({ facts }: { facts: [name: string, value: ComponentChildren][] }): VNode {
  return (
    <dl class="stack">
      {facts.map(([name, value]) => (
        <div>
          <dt>{name}</dt>
          <dd class="typed">{value}</dd>
        </div>
      ))}
    </dl>
  );
}
