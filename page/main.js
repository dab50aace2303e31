// Joins the parts, and follows the run. One that has ended may yet be resumed or replaced.

(async () => {
  const feed = new shockdrop.Feed();
  const report = new shockdrop.Report(feed);
  const charts = new shockdrop.Charts(feed, (time) => player.seek(time));
  const player = new shockdrop.Player(feed, (time) => charts.moveTo(time));
  for (;;) {
    await feed.update();
    report.update();
    if (feed.status) {
      charts.update();
      player.update();
    }
    const pause = feed.status?.run.status === "running" ? 500 : 2000;
    await new Promise((resume) => setTimeout(resume, pause));
  }
})();
