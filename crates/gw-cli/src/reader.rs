//! From the files that the user names to shapes, all read alike.

use std::path::Path;

use gw_io::{Document, Options};
use gw_solve::{Features, Settings};

use crate::failure::{Failure, Result};
use crate::flags::{ReadFlags, SolveFlags};
use crate::input::Input;

/// How the files of one run are read.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    flags: &'a ReadFlags,
    settings: &'a Settings,
    /// The columns that `--features` names.
    columns: &'a [String],
    /// Whether a protein needs all its heavy atoms, not only the Cα atoms.
    bonded: bool,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(flags: &'a ReadFlags, settings: &'a Settings) -> Self {
        let bonded = settings.match_bonds || settings.features == Some(Features::Pharmacophore);
        Self { flags, settings, columns: &[], bonded }
    }

    /// A reader that also takes the columns that `--features` names.
    pub(crate) fn for_solving(
        flags: &'a ReadFlags,
        solve: &'a SolveFlags,
        settings: &'a Settings,
    ) -> Self {
        Self { columns: solve.feature_columns(), ..Self::new(flags, settings) }
    }

    /// Takes the atoms that bonds need, whether or not they are matched.
    pub(crate) fn of_whole_molecules(self) -> Self {
        Self { bonded: true, ..self }
    }

    pub(crate) fn one(self, source: &Path) -> Result<Input> {
        let _span = tracing::debug_span!("read").entered();
        let options = self.options()?;
        let document = gw_io::read_with(source, &options)?;
        options.check(&[document.format()])?;
        self.input(document, options).inspect(Input::warn)
    }

    pub(crate) fn pair(self, sources: [&Path; 2]) -> Result<[Input; 2]> {
        let mut inputs = self.first_and(sources, |b| vec![b])?.into_iter();
        Ok([(); 2].map(|()| inputs.next().expect("there is an input for each document")))
    }

    /// The shape of A, and then that of the picked record of B, or else of each.
    pub(crate) fn first_and_each(self, sources: [&Path; 2]) -> Result<Vec<Input>> {
        self.first_and(sources, |b| b.each().collect())
    }

    /// The shape of A, and then those of some `records` of B, with one choice of atoms.
    fn first_and(
        self,
        sources: [&Path; 2],
        records: fn(Document) -> Vec<Document>,
    ) -> Result<Vec<Input>> {
        let _span = tracing::debug_span!("read").entered();
        if sources == [Path::new("-"); 2] {
            let fault = "standard input can be read only once; give a file for A or B";
            return Err(Failure::BadInput(fault.into()));
        }
        let [for_a, for_b] = self.flags.pair_options()?;
        let (for_a, for_b) = (self.completed(for_a)?, self.completed(for_b)?);
        let (a, b) = (gw_io::read_with(sources[0], &for_a)?, gw_io::read_with(sources[1], &for_b)?);
        let formats = [a.format(), b.format()];
        self.flags.check_own_chains(formats)?;
        for_a.check(&formats)?;

        let others = records(b).into_iter().map(|record| self.input(record, for_b.clone()));
        let inputs = [self.input(a, for_a)].into_iter().chain(others);
        let mut inputs: Vec<_> = inputs.collect::<Result<_>>()?;
        if let Some(common) = for_b.for_all(inputs.iter().map(|input| &input.cloud)) {
            let again = |Input { document, mut options, .. }| {
                options.bonded = common.bonded;
                self.input(document, options)
            };
            inputs = inputs.into_iter().map(again).collect::<Result<_>>()?;
        }
        inputs.iter().for_each(Input::warn);
        Ok(inputs)
    }

    /// The options for every file, for a caller that checks them once it knows the formats.
    pub(crate) fn options(self) -> Result<Options> {
        self.completed(self.flags.options()?)
    }

    pub(crate) fn input(self, document: Document, options: Options) -> Result<Input> {
        Input::new(document, options, self.settings)
    }

    pub(crate) fn settings(self) -> &'a Settings {
        self.settings
    }

    /// Adds what the settings need of a file.
    fn completed(self, mut options: Options) -> Result<Options> {
        if self.bonded && options.sample.is_some() {
            return Err(Failure::BadInput(
                "--sample does not go with gw rmsd, --match-bonds or --features pharmacophore, which \
                 need whole molecules"
                    .into(),
            ));
        }
        options.features = self.columns.into();
        options.bonded = self.bonded;
        Ok(options)
    }
}
