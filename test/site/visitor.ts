import { type HTMLElement, parse } from 'node-html-parser';
import type { Client } from '../support/client';

type Typed = Record<string, string | boolean>;

const squeezed = (text: string) => text.replace(/\s+/g, ' ').trim();

/** Uses the site as a browser without scripts does: it keeps cookies, follows redirects and fills in forms. */
export class Visitor {
  readonly cookies = new Map<string, string>();
  path = '';
  status = 0;
  headers: Record<string, string> = {};
  html = '';
  page: HTMLElement;

  constructor(private readonly client: Client) {}

  get text() {
    return squeezed(this.page.querySelector('main')?.structuredText ?? '');
  }

  textsOf(selector: string) {
    return this.page.querySelectorAll(selector).map((element) => squeezed(element.text));
  }

  /** One request, without following a redirect. */
  async request(path: string, form?: Record<string, string>, headers = {}) {
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ') || undefined;
    const response = form
      ? await this.client.post(path, `${new URLSearchParams(form)}`, {
          ...{ cookie, origin: this.client.url, 'content-type': 'application/x-www-form-urlencoded' },
          ...headers,
        })
      : await this.client.get(path, { cookie, accept: 'text/html,*/*;q=0.8', ...headers });
    for (const line of response.headers['set-cookie'] ?? []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line) as string[];
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    return response;
  }

  async open(path: string, form?: Record<string, string>): Promise<this> {
    const { status, headers, text } = await this.request(path.replace(/#.*/, ''), form);
    if (status === 303) return this.open(headers.location);
    return Object.assign(this, { path, status, headers, html: text, page: parse(text) });
  }

  follow(label: string) {
    const link = this.page.querySelectorAll('main a').find((element) => squeezed(element.text) === label);
    if (!link) throw new Error(`${this.path} has no link "${label}", only: ${this.text}`);
    return this.open(link.getAttribute('href') as string);
  }

  /** What pressing the button would send, after typing into the fields that have these names. */
  submission(label: string, typed: Typed = {}): [path: string, form: Record<string, string>] {
    const button = this.page.querySelectorAll('button').find((element) => squeezed(element.text) === label);
    const form = button?.closest('form');
    if (!button || !form) throw new Error(`${this.path} has no button "${label}", only: ${this.text}`);
    const values = valuesOf(form);
    for (const [name, value] of Object.entries(typed)) {
      if (!form.querySelector(`[name="${name}"]`)) throw new Error(`the form has no field ${name}`);
      if (value === false) delete values[name];
      else values[name] = value === true ? 'on' : value.replace(/\n/g, '\r\n');
    }
    const { name, value, formaction } = button.attributes;
    return [formaction ?? form.getAttribute('action'), { ...values, ...(name && { [name]: value }) }];
  }

  press(label: string, typed: Typed = {}) {
    return this.open(...this.submission(label, typed));
  }

  get values() {
    return valuesOf(this.page);
  }

  /** The message that describes each invalid field. */
  get problems() {
    const fields = this.page.querySelectorAll('[aria-invalid]').map(({ attributes }) => {
      const notes = this.page.getElementById(attributes['aria-describedby']);
      return [attributes.name, notes?.querySelector('.problem')?.text];
    });
    return Object.fromEntries(fields);
  }
}

function valuesOf(form: HTMLElement) {
  const values: Record<string, string> = {};
  for (const field of form.querySelectorAll('input, select, textarea')) {
    const { name, type, value = '' } = field.attributes;
    const option = field.querySelector('option[selected]') ?? field.querySelector('option');
    if (field.tagName === 'TEXTAREA') values[name] = field.text.replace(/^\n/, '').replace(/\n/g, '\r\n');
    else if (option) values[name] = option.getAttribute('value') ?? '';
    else if (type !== 'checkbox') values[name] = value;
    else if (field.hasAttribute('checked')) values[name] = 'on';
  }
  return values;
}
