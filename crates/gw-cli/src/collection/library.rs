//! A pass over every record of many files, in batches, so that memory does not grow with them.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::Path;

use gw_io::{Cloud, Document, Options};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::reader::Reader;
use crate::terminal;

/// A batch ends with so many records, or once it has so many points.
const BATCH_RECORDS: usize = 1024;
const BATCH_POINTS: usize = 1 << 20;
/// The records that are parsed at once.
const PARALLEL_RECORDS: usize = 256;

/// What takes in a library's shapes.
pub(crate) trait Sink {
    /// Forgets all that it was given. A pass begins with this, and with the query if there is one.
    fn begin(&mut self, query: Option<Input>) -> Result;

    /// Takes the next shapes. `share` of the files has now been read.
    fn add(&mut self, batch: Vec<Input>, share: f64) -> Result<ControlFlow<()>>;
}

/// The files of a collection, which may be read more than once.
pub(crate) struct Library<'a> {
    sources: Vec<&'a Path>,
    query: Option<Document>,
    reader: Reader<'a>,
    options: Options,
    skip_bad: bool,
    threads: ThreadPool,
    /// The records of pipes, by their place in `sources`. `None` if they are not to be kept.
    piped: Option<HashMap<usize, Vec<Document>>>,
    /// How many records have had their warnings told, which a later pass does not repeat.
    told: usize,
}

/// The state of one pass.
#[derive(Default)]
struct Pass {
    records: usize,
    shapes: usize,
    unparsed: Vec<Result<Document>>,
    batch: Vec<Input>,
    /// The first shape of each kind of points, by which a mixed choice of atoms is noticed.
    kinds: Vec<Cloud>,
}

enum Halt {
    Stopped,
    OtherAtoms(Box<Options>),
    Failed(Failure),
}

impl<E: Into<Failure>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

impl<'a> Library<'a> {
    pub(crate) fn new(
        sources: Vec<&'a Path>,
        query: Option<&'a Path>,
        reader: Reader<'a>,
        skip_bad: bool,
    ) -> Result<Self> {
        if sources.iter().chain(&query).filter(|&&source| source == Path::new("-")).count() > 1 {
            return Err(Failure::BadInput("standard input can be read only once".into()));
        }
        let options = reader.options()?;
        let query = query.map(|query| gw_io::read_with(query, &options)).transpose()?;
        let threads = ThreadPoolBuilder::new().num_threads(reader.settings().threads.unwrap_or(0));
        let threads =
            threads.build().map_err(|cause| gw_solve::Error::Threads(cause.to_string()))?;
        let piped = Some(HashMap::new());
        Ok(Self { sources, query, reader, options, skip_bad, threads, piped, told: 0 })
    }

    /// Promises that there will be one pass, so that a pipe need not be kept in memory.
    pub(crate) fn read_once(&mut self) {
        self.piped = None;
    }

    /// Hands `sink` every shape. If the molecules turn out to need one common choice of atoms, it
    /// begins again with that.
    pub(crate) fn pour(&mut self, sink: &mut impl Sink) -> Result {
        loop {
            match self.pass(sink) {
                Ok(()) | Err(Halt::Stopped) => return Ok(()),
                Err(Halt::Failed(failure)) => return Err(failure),
                Err(Halt::OtherAtoms(options)) => self.options = *options,
            }
            if self.piped.is_none() && self.sources.iter().any(|source| is_pipe(source)) {
                return Err(Failure::BadInput(
                    "the molecules are of kinds that need one choice of atoms, and a pipe cannot be \
                     read again; give --atoms"
                        .into(),
                ));
            }
        }
    }

    fn pass(&mut self, sink: &mut impl Sink) -> Result<(), Halt> {
        let pass = &mut Pass::default();
        let mut formats = Vec::from_iter(self.query.as_ref().map(Document::format));
        let query = self.query.clone().map(|query| self.reader.input(query, self.options.clone()));
        sink.begin(query.map(|query| self.admit(pass, Ok(query?))).transpose()?.flatten())?;
        pass.shapes = 0;

        for place in 0..self.sources.len() {
            for (record, share) in self.open(place) {
                if let Some(format) = record.as_ref().ok().map(Document::format)
                    && !formats.contains(&format)
                {
                    formats.push(format);
                }
                // Only a molecule's records are sure to be small.
                let small = record.as_ref().is_ok_and(|record| record.format().has_atoms());
                pass.unparsed.push(record);
                if !small || pass.unparsed.len() == PARALLEL_RECORDS {
                    self.parse(pass)?;
                    let points: usize = pass.batch.iter().map(|input| input.shape.len()).sum();
                    if pass.batch.len() >= BATCH_RECORDS || points >= BATCH_POINTS {
                        if place + 1 == self.sources.len() {
                            self.options.check(&formats)?;
                        }
                        hand_over(pass, sink, (place as f64 + share) / self.sources.len() as f64)?;
                    }
                }
            }
        }
        self.parse(pass)?;
        if pass.shapes == 0 {
            return Err(
                Failure::BadInput("no record of the collection could be read".into()).into()
            );
        }
        self.options.check(&formats)?;
        hand_over(pass, sink, 1.0)
    }

    /// The records of one file, each with the share of the file that has then been read.
    fn open(&mut self, place: usize) -> Box<dyn Iterator<Item = (Result<Document>, f64)>> {
        let held = |records: Vec<Result<Document>>| {
            let count = records.len() as f64;
            Box::new(records.into_iter().zip((1..).map(move |done| f64::from(done) / count)))
        };
        if let Some(records) = self.piped.as_ref().and_then(|piped| piped.get(&place)) {
            return held(records.iter().cloned().map(Ok).collect());
        }
        let source = self.sources[place];
        let mut stream = match gw_io::stream(source, &self.options) {
            Ok(stream) => stream,
            Err(error) => return held(vec![Err(error.into())]),
        };
        if let Some(piped) = self.piped.as_mut().filter(|_| is_pipe(source)) {
            let records: Vec<Result<_>> = stream.map(|record| Ok(record?)).collect();
            piped.insert(place, records.iter().flatten().cloned().collect());
            return held(records);
        }
        Box::new(std::iter::from_fn(move || {
            let record = stream.next()?.map_err(Failure::from);
            Some((record, stream.progress().unwrap_or(0.0)))
        }))
    }

    fn parse(&mut self, pass: &mut Pass) -> Result<(), Halt> {
        let _span = tracing::debug_span!("read").entered();
        let (reader, options) = (self.reader, &self.options);
        let input = |record: Result<Document>| reader.input(record?, options.clone());
        let records = std::mem::take(&mut pass.unparsed);
        let inputs: Vec<_> = match records.len() {
            1 => records.into_iter().map(input).collect(),
            _ => self.threads.install(|| records.into_par_iter().map(input).collect()),
        };
        for input in inputs {
            let input = self.admit(pass, input)?;
            pass.batch.extend(input);
        }
        Ok(())
    }

    /// Tells a record's warnings, and lets it through unless it is bad.
    fn admit(&mut self, pass: &mut Pass, outcome: Result<Input>) -> Result<Option<Input>, Halt> {
        pass.records += 1;
        let is_new = pass.records > self.told;
        self.told = self.told.max(pass.records);
        let input = match outcome {
            Err(Failure::BadInput(fault)) if self.skip_bad => {
                if is_new {
                    terminal::warn(format_args!("skipped {fault}"));
                }
                return Ok(None);
            }
            Err(Failure::BadInput(fault)) => {
                let fault = format!("{fault}\n--skip-bad leaves out what cannot be read");
                return Err(Failure::BadInput(fault).into());
            }
            outcome => outcome?,
        };
        if is_new {
            input.warn();
        }
        if pass.kinds.iter().all(|kind| kind.noun != input.cloud.noun) {
            pass.kinds.push(input.cloud.clone());
            if let Some(common) = self.options.for_all(&pass.kinds) {
                return Err(Halt::OtherAtoms(common.into()));
            }
        }
        pass.shapes += 1;
        Ok(Some(input))
    }
}

fn hand_over(pass: &mut Pass, sink: &mut impl Sink, share: f64) -> Result<(), Halt> {
    match sink.add(std::mem::take(&mut pass.batch), share)? {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(Halt::Stopped),
    }
}

/// Whether the source gives its bytes only once.
fn is_pipe(source: &Path) -> bool {
    source == Path::new("-") || (source.exists() && !source.is_file())
}
