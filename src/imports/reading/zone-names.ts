import { readFileSync } from 'node:fs';
import { groupBy } from '../../common/collections';
import { foldCaseAndAccents } from '../../common/text';
import { isTimeZone, offsetAt } from '../../events/time/time-zone';

interface WindowsZones {
  supplemental: {
    windowsZones: { mapTimezones: { mapZone: Record<'_other' | '_type' | '_territory', string> }[] };
  };
}

/** CLDR names one zone as the default of each Windows name, under the territory "001", the world. */
function loadWindowsZones(): Map<string, string> {
  const data = JSON.parse(
    readFileSync(require.resolve('cldr-core/supplemental/windowsZones.json'), 'utf8'),
  ) as WindowsZones;
  const defaults = data.supplemental.windowsZones.mapTimezones.filter(
    ({ mapZone }) => mapZone._territory === '001',
  );
  return new Map(defaults.map(({ mapZone }) => [mapZone._other.toLowerCase(), mapZone._type]));
}

const WINDOWS_ZONES = loadWindowsZones();

/** Windows' own zones come first, so that a city in a Windows display name gets the zone that Windows means. */
const ZONES_BY_CITY = groupBy([...WINDOWS_ZONES.values(), ...Intl.supportedValuesOf('timeZone')], (zone) =>
  zone
    .slice(zone.lastIndexOf('/') + 1)
    .replaceAll('_', ' ')
    .toLowerCase(),
);

/** People write EST in July too, and mean the clock of the region. IANA's EST has no summer time. */
const ABBREVIATIONS = byName({
  'America/New_York': 'et,est,edt',
  'America/Chicago': 'ct,cst,cdt',
  'America/Denver': 'mt,mst,mdt',
  'America/Los_Angeles': 'pt,pst,pdt',
  'America/Anchorage': 'akst,akdt',
  'America/Sao_Paulo': 'brt',
  'Pacific/Honolulu': 'hst',
  'Europe/London': 'bst',
  'Europe/Lisbon': 'wet,west',
  'Europe/Berlin': 'cet,cest,met,mez,mesz',
  'Europe/Athens': 'eet,eest',
  'Europe/Moscow': 'msk',
  'Africa/Johannesburg': 'sast',
  'Asia/Kolkata': 'ist',
  'Asia/Singapore': 'sgt',
  'Asia/Hong_Kong': 'hkt',
  'Asia/Tokyo': 'jst',
  'Asia/Seoul': 'kst',
  'Australia/Perth': 'awst',
  'Australia/Adelaide': 'acst,acdt',
  'Australia/Sydney': 'aet,aest,aedt',
  'Pacific/Auckland': 'nzst,nzdt',
});

/** The places in display names that are neither a city of IANA's nor the start of a Windows name. */
const PLACES = byName({
  UTC: 'coordinated universal,koordinierte weltzeit,greenwich mean,z',
  'Europe/London': 'british summer',
  'Europe/Berlin': 'central european summer,mitteleuropaische zeit',
  'Europe/Athens': 'eastern european,eastern european summer',
  'Asia/Tokyo': 'japan',
  'Australia/Sydney': 'australian eastern',
  'America/Anchorage': 'alaska',
  'Pacific/Honolulu': 'hawaii',
  'America/Phoenix': 'arizona',
  'America/Regina': 'saskatchewan',
  'America/Tijuana': 'baja california',
  'America/Indiana/Indianapolis': 'indiana',
  'America/Sao_Paulo': 'brasilia',
  'Africa/Lagos': 'west central africa',
  'Africa/Johannesburg': 'pretoria',
  'Europe/Kiev': 'kyiv',
  'Asia/Kolkata': 'kolkata,new delhi',
  'Asia/Kathmandu': 'kathmandu',
  'Asia/Shanghai': 'beijing',
  'Pacific/Auckland': 'wellington',
});

function byName(table: Record<string, string>): Map<string, string> {
  return new Map(
    Object.entries(table).flatMap(([zone, names]) => names.split(',').map((name) => [name, zone])),
  );
}

const MAX_NAME_LENGTH = 200;
const OFFSET = /^\(?(?:UTC|GMT)? ?([+-])(\d\d?)(?:[:.]?([0-5]\d))?(?:\)|$)/i;

export function regionOf(abbreviation: string): string | undefined {
  return ABBREVIATIONS.get(abbreviation.toLowerCase());
}

/** The offset in `GMT+1`, `-05:00` and `(UTC+01:00) Amsterdam`. */
export function offsetInName(name: string): number | undefined {
  const [, sign, hours, minutes = 0] = OFFSET.exec(name) ?? [];
  if (!sign || Number(hours) > 14) return undefined;
  return (sign === '-' ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes));
}

const found = new Map<string, string | undefined>();

/**
 * Takes IANA and Windows names, abbreviations, Outlook's display names, and the prefixed names of Mozilla and
 * Evolution: `/mozilla.org/1/Europe/Berlin`.
 */
export function ianaNameOf(name: string): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  if (found.size > 1000) found.clear();
  if (!found.has(name)) found.set(name, regionOf(name) ?? (isTimeZone(name) ? name : fromOtherName(name)));
  return found.get(name);
}

function fromOtherName(name: string): string | undefined {
  const parts = name.split('/');
  const endings = parts.length > 2 ? [3, 2].map((count) => parts.slice(-count).join('/')) : [];
  // Outlook numbers a second definition of one zone, and `US-Eastern` is the example of RFC 2445.
  const windowsName = name.toLowerCase().replace(/ \d$/, '');
  return (
    WINDOWS_ZONES.get(windowsName) ??
    [...endings, name.replace('-', '/')].find(isTimeZone) ??
    fromDisplayName(name)
  );
}

/** Takes `(UTC-05:00) Eastern Time (US & Canada)`, or a list of cities in any language. One known city is enough. */
function fromDisplayName(name: string): string | undefined {
  const places = foldCaseAndAccents(name)
    .split(/[(),;:/]/)
    .map((place) => place.trim().replace(/ (?:standard |daylight )?time$/, ''));
  const zones = places.flatMap((place) => [
    PLACES.get(place) ?? [],
    ZONES_BY_CITY.get(place) ?? [],
    WINDOWS_ZONES.get(`${place} standard time`) ?? [],
  ]);
  const stated = offsetInName(name);
  const year = new Date().getUTCFullYear();
  const fitting = zones
    .flat()
    .filter(
      (zone) =>
        stated === undefined || [0, 6].some((month) => offsetAt(Date.UTC(year, month), zone) === stated),
    );
  // "(UTC) Dublin, Edinburgh, Lisbon, London" is not UTC.
  const defaults = new Set(WINDOWS_ZONES.values()).add('UTC');
  return fitting.find((zone) => defaults.has(zone) && zone !== 'Etc/UTC') ?? fitting[0];
}
