import { readFileSync } from 'node:fs';
import { isTimeZone } from '../../events/time/time-zone';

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

/** Takes IANA and Windows names, and the prefixed ones of Mozilla and Evolution: `/mozilla.org/1/Europe/Berlin`. */
export function ianaNameOf(name: string): string | undefined {
  if (isTimeZone(name)) return name;
  const parts = name.split('/');
  const endings = parts.length > 2 ? [3, 2].map((count) => parts.slice(-count).join('/')) : [];
  return WINDOWS_ZONES.get(name.toLowerCase()) ?? endings.find(isTimeZone);
}
