// Axis limits and ticks.

function extent(marks, axis) {
  let low = Infinity, high = -Infinity;
  const take = (v) => { if (v < low) low = v; if (v > high) high = v; };
  for (const mark of marks) {
    mark[axis].forEach(take);
    if (axis === "y" && mark.kind === "band") mark.z.forEach(take);
    if (mark.kind !== "bars") continue;
    if (axis === "y") take(0);
    else mark.x.forEach((x) => [-1, 1].forEach((side) => take(x + mark.bar[0] + side * 0.8 * mark.bar[1])));
  }
  if (low > high) return [0, 1];
  return high - low > 1e-12 * Math.abs(high) ? [low, high] : [low - Math.max(1, Math.abs(low) / 10), high + Math.max(1, Math.abs(low) / 10)];
}

// Limits hold still while the data stay inside them and fill at least the share `fill` of them.
function limits(old, [low, high], pad, fill) {
  const inside = old && low >= old[0] && high <= old[1];
  if (inside && high - low >= fill * (old[1] - old[0])) return old;
  const margin = pad * (high - low), fresh = [low === 0 ? 0 : low - margin, high + margin];
  if (!old || inside) return fresh;
  const grown = [low < old[0] ? fresh[0] : old[0], high > old[1] ? fresh[1] : old[1]];
  return high - low >= fill * (grown[1] - grown[0]) ? grown : fresh;
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step - 1e-9), count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: Math.min(Math.max(count, 0), 50) }, (_, i) => (first + i) * step);
}

function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((m) => m * power >= rough * 0.999);
}

// At most `count` ticks, each as [position, label].
function ticks([low, high], count, { counted, dates, _names } = {}) {
  if (_names?.length) return _names.map((name, i) => [i + 1, name]);
  const rough = (high - low) / Math.max(count, 2);
  if (!dates) {
    const step = Math.max(roundStep(rough), counted ? 1 : 0);
    const digits = Math.ceil(Math.log10(Math.max(-low, high, step) / step)) + 2;
    return multiples(step, low, high).map((v) => [v, figure(v, Math.min(Math.max(digits, 4), 15))]);
  }
  if (rough < 15) return multiples(Math.ceil(rough * 1.4), low, high).map((v) => [v, dateText(v, "D")]);
  const choices = dates === "Q" ? [3, 6] : [1, 3, 6];
  const step = choices.find((m) => 30 * m >= rough) ?? 12 * Math.max(1, roundStep(rough / 365));
  const month = (days) => days / 30.436875 + 12 * 1970;
  return multiples(step, month(low) - 1, month(high) + 1)
    .map((m) => Date.UTC(Math.floor(m / 12), m % 12) / 864e5)
    .filter((v) => v >= low && v <= high)
    .map((v) => [v, dateText(v, step >= 12 ? "Y" : dates === "Q" ? "Q" : "M")]);
}
