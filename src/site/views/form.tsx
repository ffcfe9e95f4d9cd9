import { randomUUID } from 'node:crypto';
import { createContext, type InputHTMLAttributes, type VNode } from 'preact';
import { useContext, useId } from 'preact/hooks';
import { type Problems, type Values, WHOLE_FORM } from '../http/forms';
import { useVisit } from '../http/visit';
import { Icon } from './icon';
import type { Parent } from './layout';

export interface FormState {
  values?: Values;
  problems?: Problems;
}

interface FieldProps {
  name: string;
  label: string;
  hint?: string;
  /** Adds a note to the label that the field is optional. */
  isOptional?: boolean;
  required?: boolean;
}

export type Option = [value: string, label: string];

const FormContext = createContext<FormState>({});

/** Gives its fields their values and messages, so that a refused form comes back as it was typed. */
export function Form({
  to,
  values,
  problems = {},
  children,
  layout = 'stack',
}: Parent & FormState & { to: string; layout?: string }): VNode {
  const { site, say, caller } = useVisit();
  return (
    <form method="post" action={site.basePath + to} class={layout}>
      {Object.keys(problems).length > 0 && (
        <p class="notice bad" role="alert">
          {problems[WHOLE_FORM] ?? say.checkTheForm()}
        </p>
      )}
      {caller && <input type="hidden" name="formId" value={randomUUID()} />}
      <FormContext.Provider value={{ values, problems }}>{children}</FormContext.Provider>
    </form>
  );
}

/** A form that is only a button. */
export function Action({
  to,
  values = {},
  look = '',
  children,
}: Parent & { to: string; values?: Values; look?: string }): VNode {
  return (
    <Form to={to}>
      <HiddenFields values={values} />
      <button class={`button ${look}`}>{children}</button>
    </Form>
  );
}

export function HiddenFields({ values }: { values: Values }): VNode {
  const fields = Object.entries(values).map(([name, value]) => (
    <input type="hidden" name={name} value={value} />
  ));
  return <>{fields}</>;
}

export function Hidden({ name }: { name: string }): VNode {
  return <input type="hidden" name={name} value={useContext(FormContext).values?.[name] ?? ''} />;
}

/** Returns a field's value, the attributes of its control, and the hint and message that describe it. */
function useField({
  name,
  hint,
  required,
}: FieldProps): [value: string, control: { id: string }, notes: VNode] {
  const { values = {}, problems = {} } = useContext(FormContext);
  const [id, problem] = [useId(), problems[name]];
  const control = {
    id,
    name,
    required,
    'aria-invalid': problem ? true : undefined,
    'aria-describedby': problem || hint ? `${id}-notes` : undefined,
    // The browser scrolls to the first field that has this, which may be far down the page.
    autofocus: Boolean(problem),
  };
  const notes = (
    <>
      {(problem || hint) && (
        <div id={`${id}-notes`}>
          {problem && <p class="problem">{problem}</p>}
          {hint && <p class="hint">{hint}</p>}
        </div>
      )}
    </>
  );
  return [values[name] ?? '', control, notes];
}

function Field({ id, label, isOptional, children }: Parent & FieldProps & { id: string }): VNode {
  const { say } = useVisit();
  return (
    <div class="field">
      <label for={id}>
        {label}
        {isOptional && <span class="muted"> {say.optional()}</span>}
      </label>
      {children}
    </div>
  );
}

export function Input({ label, hint, isOptional, ...attributes }: FieldProps & InputHTMLAttributes): VNode {
  const field = { name: attributes.name, required: attributes.required, label, hint, isOptional };
  const [value, control, notes] = useField(field);
  return (
    <Field {...field} id={control.id}>
      <input {...attributes} {...control} value={value} />
      {notes}
    </Field>
  );
}

export function TextArea({ rows = 4, ...field }: FieldProps & { rows?: number }): VNode {
  const [value, control, notes] = useField(field);
  return (
    <Field {...field} id={control.id}>
      {/* HTML drops one line break at the start of a textarea, so the value's own must not be the first. */}
      <textarea {...control} rows={rows}>
        {value.startsWith('\n') ? `\n${value}` : value}
      </textarea>
      {notes}
    </Field>
  );
}

/** A value that is not among the options is added to them, so that saving the form does not change it. */
export function Select({ options, ...field }: FieldProps & { options: Option[] }): VNode {
  const [value, control, notes] = useField(field);
  const isListed = value === '' || options.some(([option]) => option === value);
  return (
    <Field {...field} id={control.id}>
      <select {...control}>
        {[...options, ...(isListed ? [] : [[value, value]])].map(([option, label]) => (
          <option value={option} selected={option === value}>
            {label}
          </option>
        ))}
      </select>
      {notes}
    </Field>
  );
}

export function Checkbox(field: FieldProps): VNode {
  const [value, control, notes] = useField(field);
  return (
    <div class="check">
      <input type="checkbox" {...control} checked={value !== ''} />
      <div>
        <label for={control.id}>{field.label}</label>
        {notes}
      </div>
    </div>
  );
}

/** `keep` has the other parameters of the page, which a new search should not lose. */
export function Search({
  to,
  label,
  keep = [],
}: {
  to: string;
  label: string;
  keep?: [name: string, value: string][];
}): VNode {
  const { site, say, query } = useVisit();
  return (
    <form class="search grow" role="search" action={site.basePath + to}>
      {keep.map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
      <input type="search" name="q" value={query.q} maxLength={200} placeholder={label} aria-label={label} />
      <button class="button" aria-label={say.search()}>
        <Icon name="search" />
      </button>
    </form>
  );
}
