//! The molecule behind a shape, for the questions that its points alone cannot answer.

use gw_chem::{Atom, Bond, Configuration, Order};
use gw_solve::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::shape::Shape;

/// A pickle holds a bond's order as its place here.
const ORDERS: [Order; 5] =
    [Order::Unknown, Order::Single, Order::Double, Order::Triple, Order::Aromatic];

/// Each atom's label, charge and position; each bond's atoms and order; the atom of each point.
type Pickled = (Vec<(String, i8, [f64; 3])>, Vec<([usize; 2], usize)>, Vec<usize>);

#[pyclass(frozen, module = "multigw._native")]
pub(crate) struct Molecule {
    /// With its hydrogens, charges and bond orders, as far as they are known.
    pub(crate) whole: gw_chem::Molecule,
    /// The atom that each point of the shape is.
    pub(crate) atoms: Vec<usize>,
}

#[pymethods]
impl Molecule {
    #[new]
    fn new(pickled: Pickled) -> PyResult<Self> {
        let (atoms, bonds, chosen) = pickled;
        let atom = |(label, charge, at): &(String, _, _)| {
            Some(Atom::from_label(label, *at)?.with_charge(*charge))
        };
        let bond = |&(ends, order): &(_, usize)| Some(Bond::new(ends, *ORDERS.get(order)?));
        let whole = || {
            let bonds = bonds.iter().map(bond).collect::<Option<_>>()?;
            gw_chem::Molecule::new(atoms.iter().map(atom).collect::<Option<_>>()?, bonds).ok()
        };
        let whole = whole().filter(|_| chosen.iter().all(|&atom| atom < atoms.len()));
        let whole =
            whole.ok_or_else(|| PyValueError::new_err("the pickled molecule is damaged"))?;
        Ok(Self { whole, atoms: chosen })
    }

    fn __getnewargs__(&self) -> (Pickled,) {
        let atoms = self.whole.atoms().iter().map(|a| (a.label().into(), a.charge, a.position));
        let order = |bond: &Bond| ORDERS.iter().position(|&order| order == bond.order);
        let bonds = self.whole.bonds().iter().map(|bond| (bond.atoms, order(bond).unwrap_or(0)));
        ((atoms.collect(), bonds.collect(), self.atoms.clone()),)
    }

    /// The molecule that a shape's labels and bonds describe, if they are elements in 3D.
    #[staticmethod]
    fn of(shape: &Shape) -> PyResult<Option<Self>> {
        let Shape { shape, name } = shape;
        let Some(labels) = shape.labels().filter(|_| shape.dimension() == 3) else {
            return Ok(None);
        };
        let points = shape.points();
        let rows = labels.iter().zip(points.rows());
        let atoms = rows.map(|(label, at)| Atom::from_label(label, [at[0], at[1], at[2]]));
        let Some(atoms) = atoms.collect() else { return Ok(None) };
        let bond = |&ends| Bond::new(ends, Order::Unknown);
        let whole = match shape.bonds() {
            Some(bonds) => gw_chem::Molecule::new(atoms, bonds.iter().map(bond).collect()),
            None => gw_chem::Molecule::from_atoms(atoms),
        };
        let whole = whole.map_err(|fault| PyValueError::new_err(format!("{name}: {fault}")))?;
        Ok(Some(Self { whole, atoms: (0..shape.len()).collect() }))
    }

    /// Whether the shape's points are still where their atoms are.
    fn lies_at(&self, shape: &Shape) -> bool {
        let positions = self.atoms.iter().flat_map(|&atom| &self.whole.atoms()[atom].position);
        positions.eq(shape.shape.points())
    }

    /// The flags of each point.
    fn pharmacophore<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        let flags = self.whole.pharmacophore();
        Array2::from(Vec::from_iter(self.atoms.iter().map(|&atom| flags[atom]))).into_pyarray(py)
    }

    /// The configuration, alone or against `other`: its name, its grounds and its caveats.
    fn configuration(&self, py: Python<'_>, other: Option<&Self>) -> (String, String, Vec<String>) {
        let found = py.detach(|| match other {
            Some(other) => Configuration::between(&self.whole, &other.whole),
            None => Configuration::of(&self.whole),
        });
        let grounds = found.to_string().lines().next().unwrap_or_default().into();
        (found.kind().to_string(), grounds, found.caveats().into())
    }
}

impl Molecule {
    /// The bonds that join two points.
    pub(crate) fn bonds(&self) -> Vec<[usize; 2]> {
        self.whole.bonds_among(&self.atoms)
    }
}
