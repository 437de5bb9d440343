// Paste this into the browser's console on the page of a planar design. It times the azimuth slider, from its move to the next frame
// after both plots are drawn.
(async () => {
  const slider = document.querySelector('[aria-label=Azimuth]');
  const drawn = plot => new Promise(resolve => plot.addEventListener('drawn', resolve, { once: true }));
  const times = [];
  slider.scrollIntoView();
  for (let azimuth = 1; azimuth <= 41; azimuth++) {
    const began = performance.now();
    slider.value = azimuth;
    slider.dispatchEvent(new Event('input'));
    await Promise.all([...document.querySelectorAll('#explore .plot')].map(drawn));
    await new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));
    times.push(Math.round(performance.now() - began));
  }
  times.sort((a, b) => a - b);
  console.log(`median ${times[20]} ms, 90% within ${times[36]} ms`);
})();
