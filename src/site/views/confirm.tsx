import type { VNode } from 'preact';
import type { Problems } from '../http/forms';
import { useVisit, type Visit } from '../http/visit';
import { Form } from './form';
import { Link, Page } from './layout';

/** Something that mails people or deletes data, and therefore has a page that asks first. */
export interface Deed {
  title: string;
  /** What the button will do, and to how many people. */
  warning: string;
  /** Without a button, the page only explains why nothing can be done. */
  button?: string;
  isDangerous?: boolean;
  fields?: VNode;
  lang?: string;
  back: string;
  run(): Promise<unknown>;
  /** The notice after it is done, and the page that shows the notice if that is not `back`. */
  done: string;
  next?: string;
}

/** Answers a GET with the confirmation page, and a POST from that page by carrying out the action. */
export async function askOrDo(visit: Visit, deed: Deed): Promise<string> {
  if (visit.request.method !== 'POST') return visit.page(<Confirm deed={deed} />);
  return visit.submit(
    async () => {
      await deed.run();
      return visit.redirect(deed.next ?? deed.back, deed.done);
    },
    (problems) => <Confirm deed={deed} problems={problems} />,
  );
}

function Confirm({ deed, problems }: { deed: Deed; problems?: Problems }): VNode {
  const { say, request, form } = useVisit();
  const { title, warning, button, isDangerous, fields, lang = 'en', back } = deed;
  return (
    <Page title={title} width={fields ? 'medium' : 'narrow'} lang={lang}>
      <div class="card stack step">
        <h1>{title}</h1>
        <Form to={request.url} values={form} problems={problems}>
          {button && fields}
          <p class={`notice ${isDangerous ? 'bad' : ''}`}>{warning}</p>
          <div class="row">
            {button && <button class={`button ${isDangerous ? 'danger' : 'primary'}`}>{button}</button>}
            <Link to={back} class="button">
              {say.goBack()}
            </Link>
          </div>
        </Form>
      </div>
    </Page>
  );
}
