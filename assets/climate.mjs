// The Climate tab's covariate: uploading one, and offering it among the forms of the trend.
const dash = (window.dash_clientside ??= {});

async function upload(file) {
  window.activity.working("Reading the covariate…");
  const state = window.project.current().current;
  const { trend, error } = await dash.singleFile.send(file, "yearly-covariate", { state });
  window.activity.workEnded();
  if (error) return window.notice.fail(`${error} The trend is unchanged.`);
  const { current } = window.project.current();
  window.notice.tell("");
  window.controls.apply({ ...current, trend, settings: { ...current.settings, as_of: null } });
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("#upload-covariate")) dash.singleFile.choose(upload);
});

dash.climate = {
  offerCovariate(covariate, forms) {
    const own = covariate ? [{ value: "covariate", label: covariate.name }] : [];
    return [...forms.filter(({ value }) => value !== "covariate"), ...own];
  },
};
