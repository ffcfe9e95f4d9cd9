const DAY_MS = 86_400_000;
const TOPICS = ['Rust', 'TypeScript', 'Python', 'Go', 'Kubernetes', 'PostgreSQL', 'Accessibility'];
const CITIES = ['Vienna', 'Zürich', 'St. Louis', 'São Paulo', 'Nairobi'];
const RARE_TAG_COUNT = 10;

export const day = (daysFromNow) => new Date(Date.now() + daysFromNow * DAY_MS).toISOString().slice(0, 10);

/** Maps an integer to a number from 0 to 1, the same on every run. Consecutive integers land far apart. */
export const scatter = (number) => (number * 0.618_033_988_749_895) % 1;

/**
 * The events are spread over twenty past years and the coming year, in no order of date. Most last an evening, a fifth
 * are conferences, and one in a thousand lasts a year. A third have the tag `common`, and ten events have the tag
 * `rare`.
 */
export function eventOf(index, total, pastYears = 20, shareToCome = 1 / (pastYears + 1)) {
  const ahead = scatter(index) - (1 - shareToCome);
  const start = Math.floor(365 * (ahead < 0 ? (ahead * pastYears) / (1 - shareToCome) : ahead / shareToCome));
  const days = index % 1000 === 7 ? 365 : index % 5 === 0 ? 2 : 0;
  const topic = TOPICS[index % TOPICS.length];
  return {
    title: `${topic} meetup number ${index + 1}`,
    description: `Two talks about ${topic}, then pizza and open-source contributions. Beginners are welcome.`,
    date: days ? day(start) : `${day(start)}T18:00:00+01:00`,
    endDate: days ? day(start + days) : `${day(start)}T21:00:00+01:00`,
    location: CITIES[index % CITIES.length],
    url: `https://example.com/events/${index + 1}`,
    tags: [
      ...(index % 3 === 0 ? ['common'] : []),
      ...(index % (total / RARE_TAG_COUNT) === 1 ? ['rare'] : []),
    ],
  };
}

export function eventsOf(total, from = 0, to = total, eventAt = eventOf) {
  return Array.from({ length: to - from }, (_, offset) => eventAt(from + offset, total));
}
