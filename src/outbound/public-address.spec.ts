import { isAdmitted, parseRanges } from './public-address';

const list = (text: string) => text.trim().split(/\s+/);

it.each(list('8.8.8.8 172.32.0.1 100.128.0.1 2606:4700::1111 ::ffff:8.8.8.8 64:ff9b::808:808'))(
  'admits %s',
  (address) => expect(isAdmitted(address)).toBe(true),
);

it.each(
  list(`0.0.0.0 10.1.2.3 100.64.0.1 127.9.9.9 168.63.129.16 169.254.1.1 172.31.0.1 192.168.0.1 198.18.0.1
    224.0.0.1 255.255.255.255 :: ::1 ::10.0.0.1 ::ffff:127.0.0.1 ::ffff:a00:1 64:ff9b::a00:1 64:ff9b::
    64:ff9b:1::1 2002:a00:1:: 2001::1 fc00::1 fd00::254 fe80::1 fe80::1%eth0 ff02::1 example.org`),
)('refuses %s', (address) => expect(isAdmitted(address)).toBe(false));

it('admits what the operator lists, and nothing beside it', () => {
  const allowed = parseRanges('10.1.0.0/16, ::1');
  const verdicts = list('10.1.2.3 ::ffff:10.1.2.3 ::1 10.2.0.1 127.0.0.1').map((one) =>
    isAdmitted(one, allowed),
  );
  expect(verdicts).toEqual([true, true, true, false, false]);
});

it.each(['example.org', '10.0.0.0/33', '10.0.0.0/'])('takes %s for no range', (text) =>
  expect(() => parseRanges(text)).toThrow('comma list'),
);
