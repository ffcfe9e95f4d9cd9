import { Get } from '@nestjs/common';
import type { VNode } from 'preact';
import { CreateSourceDto, FieldValidationPipe, Id, type SourceDto, SourcesService } from '../../index';
import { CurrentVisit, Pages, PageWithForm, Submit } from '../http/decorators';
import { asSentence, splitTags, TAGS_HINT } from '../http/forms';
import { allOf } from '../http/paths';
import { useVisit, Visit } from '../http/visit';
import { counted } from '../manage/counted';
import { ManageLayout } from '../manage/manage.layout';
import { askOrDo } from '../views/confirm';
import { Action, Form, type FormState, Input } from '../views/form';
import { Card, Empty, Link } from '../views/layout';

const PAGE = '/manage/calendars';
const REMARKS_SHOWN = 20;

/** The calendars of other groups that this one follows, which the API calls sources. */
@Pages(PAGE, 'members')
export class CalendarsController {
  constructor(
    private readonly sources: SourcesService,
    private readonly pipe: FieldValidationPipe,
  ) {}

  @Get()
  async show(@CurrentVisit() visit: Visit): Promise<string> {
    return visit.page(await this.page(visit));
  }

  @Submit()
  add(@CurrentVisit() visit: Visit): Promise<string> {
    const { url = '', tags } = visit.form;
    return visit.submit(
      async () => {
        await this.sources.create(
          await this.pipe.toDto(CreateSourceDto, { url, tags: splitTags(tags) }),
          visit.signedIn,
        );
        return visit.redirect(
          PAGE,
          'The calendar is added. Reload this page in a moment to see how its first fetch went.',
        );
      },
      (problems, status) =>
        this.page(visit, {
          values: visit.form,
          problems: status === 409 ? { url: 'You follow this calendar already.' } : problems,
        }),
    );
  }

  @Submit(':id/refresh')
  async refresh(@Id('source') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    await this.sources.refresh(id, visit.signedIn);
    return visit.redirect(PAGE);
  }

  @PageWithForm(':id/delete')
  async remove(@Id('source') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { url } = await this.sources.findOne(id, visit.signedIn);
    return askOrDo(visit, {
      title: `Stop following the calendar at ${hostOf(url)}?`,
      warning: 'Its events stay, and are no longer kept up to date. Nobody will be mailed.',
      button: 'Stop following',
      isDangerous: true,
      back: PAGE,
      run: () => this.sources.remove(id, visit.signedIn),
      done: 'You no longer follow that calendar.',
    });
  }

  private async page(visit: Visit, form?: FormState): Promise<VNode> {
    const sources = await allOf(this.sources.list(visit.signedIn));
    return (
      <ManageLayout section="Calendars">
        {sources.length > 0 ? (
          <ul class="card bare rows">
            {sources.map((source) => (
              <Row source={source} />
            ))}
          </ul>
        ) : (
          <Empty
            icon="calendar"
            heading="You follow no calendars"
            advice="Add one below, and its events appear in your list and stay up to date."
          />
        )}
        <Card heading="Follow a calendar">
          <Form to={PAGE} {...form}>
            <div class="fields">
              <Input
                name="url"
                label="Address"
                inputMode="url"
                required
                hint="The iCal link from Meetup, Luma or Google Calendar."
              />
              <Input name="tags" label="Tags for its events" isOptional hint={TAGS_HINT} />
            </div>
            <p>
              <button class="button primary">Follow</button>
            </p>
          </Form>
        </Card>
      </ManageLayout>
    );
  }
}

const hostOf = (url: string): string => (URL.canParse(url) ? new URL(url).host : url);

function Row({ source: { id, url, checkedAt, error, report } }: { source: SourceDto }): VNode {
  const { wording, defaultZone = 'UTC' } = useVisit().site;
  const remarks = report
    ? [...report.failed.map(({ title, message }) => `${title}: ${message}`), ...report.warnings]
    : [];
  return (
    <li>
      <div class="tight grow">
        <p>
          <strong>{hostOf(url)}</strong>{' '}
          <span class={`badge ${error ? 'bad' : report ? 'good' : ''}`}>
            {error ? 'Failed' : report ? 'Fetched' : 'Not fetched yet'}
          </span>
        </p>
        <p class="muted small">{url}</p>
        {checkedAt && (
          <p class="small">
            {wording.date(Date.parse(checkedAt), {
              dateStyle: 'medium',
              timeStyle: 'long',
              timeZone: defaultZone,
            })}
            : {error && asSentence(error)}
            {report &&
              `${report.created} new, ${report.updated} changed, ${report.unchanged} unchanged, ${report.failed.length} failed.`}
          </p>
        )}
        {remarks.length > 0 && (
          <details class="small">
            <summary>{counted(remarks.length, 'remark')}</summary>
            <ul>
              {remarks.slice(0, REMARKS_SHOWN).map((remark) => (
                <li>{remark}</li>
              ))}
            </ul>
          </details>
        )}
      </div>
      <div class="row">
        <Action to={`${PAGE}/${id}/refresh`} look="small">
          Fetch now
        </Action>
        <Link to={`${PAGE}/${id}/delete`} class="button small">
          Stop following
        </Link>
      </div>
    </li>
  );
}
