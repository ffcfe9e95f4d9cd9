import { redact } from '../../common/redact';
import { plural } from '../../common/text';

const MAX_WARNINGS = 2000;

/** Collects warnings without repeats. A warning about rows also gives their number and the first of them. */
export class Warnings {
  private readonly said = new Map<string, { first: string; line?: number; rows: number }>();
  private unsaid = 0;

  add(file: string, message: string, line?: number): void {
    const text = `${file}: ${message}`;
    const known = this.said.get(text);
    if (known) known.rows++;
    else if (this.said.size === MAX_WARNINGS) this.unsaid++;
    else this.said.set(text, { first: `${file}:${line}`, line, rows: 1 });
  }

  list(): string[] {
    const texts = [...this.said].map(([text, { first, line, rows }]) =>
      redact(
        line === undefined
          ? text
          : `${text} (${plural(rows, 'row')}, ${rows > 1 ? 'the first ' : ''}at ${first})`,
      ),
    );
    return this.unsaid > 0 ? [...texts, `left out ${plural(this.unsaid, 'further warning')}`] : texts;
  }
}
